//! Gives the Windows program its icon and its manifest.

/// With this policy a double click opens no console, while a shell still waits for the program and shows its output.
const MANIFEST: &str = r#"<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0">
  <application xmlns="urn:schemas-microsoft-com:asm.v3">
    <windowsSettings>
      <consoleAllocationPolicy xmlns="http://schemas.microsoft.com/SMI/2024/WindowsSettings">detached</consoleAllocationPolicy>
    </windowsSettings>
  </application>
</assembly>"#;

const ICON: &str = "assets/icon/elastolab.ico";

fn main() {
    println!("cargo::rerun-if-changed={ICON}");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        let mut resources = winresource::WindowsResource::new();
        resources.set_icon(ICON).set_manifest(MANIFEST).set("FileDescription", "Elastolab");
        if let Err(error) = resources.compile_for("elastolab") {
            println!("cargo::warning=the program gets no icon, since the resource compiler failed: {error}");
        }
    }
}

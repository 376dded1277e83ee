//! Fields as CSV, VTI and NPZ, in the scenario's units and at full precision.

use std::io::{self, Write};
use std::path::Path;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use super::FileFormat;
use super::atomic::{self, FileWriter};
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::Result;
use crate::geometry::Vector;
use crate::solver::Fields;
use crate::stress::{PointMotion, PointValues};

pub(crate) const FORMATS: [FileFormat; 3] = [FileFormat::Csv, FileFormat::Vti, FileFormat::Npz];

pub(crate) fn save(path: &Path, snapshot: &Snapshot) -> Result<()> {
    let format = FileFormat::of(path, &FORMATS)?;
    let fields = &snapshot.fields;
    let scenario = snapshot.scenario().to_toml();
    let further = further_planes(snapshot);
    atomic::write(path, |sink| match format {
        FileFormat::Vti => vti(sink, fields, &further, &scenario),
        FileFormat::Npz => npz(sink, fields, &further, &scenario),
        _ => csv(sink, fields, &further),
    })
}

type NamedPlane = (&'static str, Vec<f64>);

/// What a heated body or a composite needs beside the usual planes. In plane strain, σzz does not follow from those.
fn further_planes(Snapshot { problem, fields, .. }: &Snapshot) -> Vec<NamedPlane> {
    let Some(problem) = problem.as_static() else { return Vec::new() };
    let plane = |value: &dyn Fn(usize) -> f64| {
        (0..fields.grid.nodes()).map(|node| if fields.is_solid(node) { value(node) } else { 0.0 }).collect()
    };
    let mut planes = Vec::new();
    if !fields.extra_zz.is_empty() {
        planes.push(("szz", plane(&|node| problem.material.out_of_plane_stress(fields.values(node)))));
    }
    if problem.scenario.is_heated() {
        planes.push(("temperature", plane(&|node| problem.temperature_at(node))));
    }
    if problem.scenario.is_composite() {
        planes.push(("young", plane(&|node| problem.material_of(node).young)));
        planes.push(("nu", plane(&|node| problem.material_of(node).nu)));
    }
    planes
}

fn csv(sink: &mut FileWriter, fields: &Fields, further: &[NamedPlane]) -> io::Result<()> {
    let (names, planes): (Vec<_>, Vec<_>) = named_planes(fields, further).unzip();
    writeln!(sink, "x,y,{}", names.join(","))?;
    for node in (0..fields.grid.nodes()).filter(|node| fields.is_solid(*node)) {
        let Vector { x, y } = fields.grid.position(node);
        write!(sink, "{x:?},{y:?}")?;
        planes.iter().try_for_each(|plane| write!(sink, ",{:e}", plane[node]))?;
        writeln!(sink)?;
    }
    Ok(())
}

/// The displacement and the stress, and after them the velocity of waves.
fn named_planes<'a>(
    fields: &'a Fields,
    further: &'a [NamedPlane],
) -> impl Iterator<Item = (&'static str, &'a Vec<f64>)> {
    let of_motion = fields.moving.iter().flat_map(|moving| PointMotion::NAMES.into_iter().zip(&moving.planes));
    PointValues::NAMES
        .into_iter()
        .zip(&fields.planes)
        .chain(of_motion)
        .chain(further.iter().map(|(name, plane)| (*name, plane)))
}

/// One XML element of VTK. It holds the number of bytes and then the bytes, in base64.
fn vtk_array<B: AsRef<[u8]>>(
    sink: &mut FileWriter,
    tag: &str,
    attributes: &str,
    items: impl Iterator<Item = B> + Clone,
) -> io::Result<()> {
    write!(sink, "<{tag} {attributes} format=\"binary\">")?;
    let mut encoder = io::BufWriter::new(EncoderWriter::new(&mut *sink, &STANDARD));
    encoder.write_all(&items.clone().map(|item| item.as_ref().len() as u64).sum::<u64>().to_le_bytes())?;
    items.into_iter().try_for_each(|item| encoder.write_all(item.as_ref()))?;
    encoder.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
    writeln!(sink, "</{tag}>")
}

fn vti(sink: &mut FileWriter, fields: &Fields, further: &[NamedPlane], scenario: &str) -> io::Result<()> {
    /// VTK's flag for a point that is not to be drawn.
    const HIDDEN: u8 = 2;
    let grid = fields.grid;
    let nodes = 0..fields.grid.nodes();
    let extent = format!("0 {} 0 {} 0 0", grid.nx - 1, grid.ny - 1);
    let Vector { x, y } = grid.position(0);
    let dx = grid.dx;
    writeln!(
        sink,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" \
         byte_order=\"LittleEndian\" header_type=\"UInt64\">"
    )?;
    writeln!(
        sink,
        "<ImageData WholeExtent=\"{extent}\" Origin=\"{x:?} \
         {y:?} 0\" Spacing=\"{dx:?} {dx:?} {dx:?}\">\n<FieldData>"
    )?;
    vtk_array(sink, "Array", "type=\"String\" Name=\"scenario\" NumberOfTuples=\"1\"", [scenario, "\0"].into_iter())?;
    writeln!(sink, "</FieldData>\n<Piece Extent=\"{extent}\">\n<PointData Vectors=\"displacement\">")?;
    let displacement = nodes.clone().flat_map(|node| [fields.planes[0][node], fields.planes[1][node], 0.0]);
    vtk_array(
        sink,
        "DataArray",
        "type=\"Float64\" Name=\"displacement\" NumberOfComponents=\"3\"",
        displacement.map(f64::to_le_bytes),
    )?;
    let stress = nodes.clone().flat_map(|node| [2, 3, 4].map(|plane| fields.planes[plane][node]));
    let components = "NumberOfComponents=\"3\" ComponentName0=\"xx\" ComponentName1=\"yy\" ComponentName2=\"xy\"";
    vtk_array(
        sink,
        "DataArray",
        &format!("type=\"Float64\" Name=\"stress\" {components}"),
        stress.map(f64::to_le_bytes),
    )?;
    if let Some(moving) = &fields.moving {
        let velocity = nodes.flat_map(|node| [moving.planes[0][node], moving.planes[1][node], 0.0]);
        let attributes = "type=\"Float64\" Name=\"velocity\" NumberOfComponents=\"3\"";
        vtk_array(sink, "DataArray", attributes, velocity.map(f64::to_le_bytes))?;
    }
    for (name, plane) in further {
        vtk_array(
            sink,
            "DataArray",
            &format!("type=\"Float64\" Name=\"{name}\""),
            plane.iter().map(|value| value.to_le_bytes()),
        )?;
    }
    if let Some(solid) = &fields.solid {
        vtk_array(sink, "DataArray", "type=\"UInt8\" Name=\"solid\"", solid.iter().map(|solid| [u8::from(*solid)]))?;
        vtk_array(
            sink,
            "DataArray",
            "type=\"UInt8\" Name=\"vtkGhostType\"",
            solid.iter().map(|solid| [u8::from(!solid) * HIDDEN]),
        )?;
    }
    writeln!(sink, "</PointData>\n</Piece>\n</ImageData>\n</VTKFile>")
}

fn npz(sink: &mut FileWriter, fields: &Fields, further: &[NamedPlane], scenario: &str) -> io::Result<()> {
    let grid = fields.grid;
    let mut archive = zip::ZipWriter::new(sink);
    // An archive's comment has a 16-bit length; a longer scenario goes in as a file of its own.
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    if u16::try_from(scenario.len()).is_ok() {
        archive.set_comment(scenario)?;
    } else {
        archive.start_file("scenario.toml", options)?;
        archive.write_all(scenario.as_bytes())?;
    }
    let (names, planes): (Vec<_>, Vec<_>) = named_planes(fields, further).unzip();
    for (index, name) in ["x", "y"].into_iter().chain(names).enumerate() {
        archive.start_file(format!("{name}.npy"), options)?;
        // The header and its ten bytes of preamble fill 128 bytes.
        let header = format!(
            "{:117}\n",
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", grid.ny, grid.nx)
        );
        archive.write_all(&[b"\x93NUMPY\x01\x00", &118_u16.to_le_bytes()[..], header.as_bytes()].concat())?;
        let value = |node: usize| match index {
            0 | 1 => grid.position(node)[index],
            _ if fields.is_solid(node) => planes[index - 2][node],
            _ => f64::NAN,
        };
        for row in (0..grid.nodes()).step_by(grid.nx) {
            archive.write_all(&(row..row + grid.nx).flat_map(|node| value(node).to_le_bytes()).collect::<Vec<_>>())?;
        }
    }
    archive.finish()?;
    Ok(())
}

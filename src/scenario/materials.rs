//! Typical values for common materials, in mm, N, MPa and s.

use super::Material;

#[derive(Debug, PartialEq)]
pub(crate) struct Known {
    pub name: &'static str,
    pub young: f64,
    pub nu: f64,
    /// In t/mm³.
    pub density: f64,
}

pub(crate) const MATERIALS: [Known; 6] = [
    Known { name: "steel", young: 210e3, nu: 0.3, density: 7.85e-9 },
    Known { name: "aluminium", young: 70e3, nu: 0.33, density: 2.7e-9 },
    Known { name: "concrete", young: 30e3, nu: 0.2, density: 2.4e-9 },
    Known { name: "glass", young: 70e3, nu: 0.22, density: 2.5e-9 },
    Known { name: "acrylic", young: 3200.0, nu: 0.37, density: 1.18e-9 },
    Known { name: "rubber", young: 2.0, nu: 0.49, density: 1.1e-9 },
];

impl Material {
    pub fn known(&self) -> Option<&'static Known> {
        MATERIALS.iter().find(|known| known.young == self.young && known.nu == self.nu)
    }
}

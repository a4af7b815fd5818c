//! The module `generate`.

use hypertide::{GraphData, HypergraphData, Lists, Result, generate};

const _: fn(&Lists, u64) -> HypergraphData = generate::chung_lu;

const _: fn(u32, u32, u32, u64) -> Result<HypergraphData> = generate::power_law;

const _: fn(u32, u32, u64) -> Result<GraphData> = generate::rmat;

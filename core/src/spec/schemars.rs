//! The schema of a type that derives `JsonSchema`. Each version of schemars compiles this file.

use apifault_contract::interop::inlined;
use apifault_runtime::interop::catalog::SchemaDepth;
use serde_json::Value;

use super::schemars::JsonSchema;
use super::schemars::generate::SchemaSettings;

pub(crate) fn schema_of<T: JsonSchema + ?Sized>(_: SchemaDepth) -> Value {
    let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    let schema = generator.subschema_for::<T>().to_value();
    inlined(&schema, &generator.take_definitions(true).into())
}

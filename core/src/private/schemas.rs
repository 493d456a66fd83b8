//! Asks each spec library for the schema of a type that the runtime does not know.
//!
//! Each method is inherent for the types that its library can describe, and else does nothing.

use apifault_runtime::__private::ShapeOf;

pub struct SchemaOf<T: ?Sized>(pub ShapeOf<T>);

macro_rules! libraries {
    ($($method:ident: $feature:literal, $bound:path, $adapter:ident;)*) => {
        $(
            #[cfg(feature = $feature)]
            impl<T: $bound + ?Sized> SchemaOf<T> {
                pub fn $method(self) -> Self {
                    let schema = crate::spec::$adapter::schema_of::<T>;
                    Self(self.0.or(super::Shape::Foreign(std::any::type_name::<T>(), schema)))
                }
            }
        )*

        pub trait NoSchema: Sized {
            $(
                fn $method(self) -> Self {
                    self
                }
            )*
        }
    };
}

libraries! {
    __by_utoipa: "utoipa", utoipa::ToSchema, utoipa;
    __by_schemars: "aide", schemars::JsonSchema, schemars09;
    __by_utoipa5: "utoipa5", utoipa5::ToSchema, utoipa5;
    __by_schemars1: "schemars1", schemars1::JsonSchema, schemars1;
}

impl<T: ?Sized> NoSchema for SchemaOf<T> {}

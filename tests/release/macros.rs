//! Claims about types, which the compiler checks.

/// Compiles only if the type meets each of the bounds.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {
        const _: fn() = || {
            fn check<T: $($bound +)+>() {}
            check::<$type>();
        };
    };
}

/// Compiles only if each analysis runs on the store and has that result.
macro_rules! analyses {
    ($store:ty: $($analysis:ty => $output:ty),+ $(,)?) => {
        $(implements!($analysis: hypertide::Analysis<$store, Output = $output>);)+
    };
}

//! Reading a struct of the host's that starts with its own size, and may be from an older header.

/// One member of such a struct. It is null if the pointer is, or if the host's struct ends before
/// it.
///
/// # Safety
/// `$host` is null, or has `size` readable bytes. The caller supplies the `unsafe` block.
macro_rules! host_member {
    ($host:expr, $type:ty, $name:ident) => {{
        let host: *const $type = $host;
        let end = std::mem::offset_of!($type, $name) + size_of::<usize>();
        if !host.is_null() && (*host).size >= end { (*host).$name } else { Default::default() }
    }};
}
pub(crate) use host_member;

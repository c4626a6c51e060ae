//! Keeping a buffer from taking the last of the memory.

/// What the rest of the program may need before the buffer is given up.
const HEADROOM: usize = 4 << 20;
/// Growth by less than this is not worth a look.
const LARGE: usize = 1 << 20;

/// Whether the system still has memory to give, after a buffer has grown by so many bytes. A buffer copes with a
/// refusal, but nearly any other request that is refused ends the process.
pub fn leaves_headroom(grown: usize) -> bool {
    let mut probe: Vec<u8> = Vec::new();
    let is_granted = grown < LARGE || probe.try_reserve_exact(HEADROOM).is_ok();
    // The optimiser would drop a request whose memory is never used.
    std::hint::black_box(probe);
    is_granted
}

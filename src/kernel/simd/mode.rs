//! The floating-point mode. The library needs rounding to nearest and subnormals, whatever its host has chosen.
//!
//! Each `asm!` reads or writes the calling thread's control or status register, and nothing else.

#[cfg(any(
    target_arch = "x86_64",
    target_arch = "aarch64",
    all(target_arch = "arm", target_abi = "eabihf")
))]
use core::arch::asm;

/// Runs `work` with rounding to nearest and with subnormals, and then brings back the thread's own mode.
///
/// Rust assumes that mode, but a library that was built with `-ffast-math` changes it for the whole process. The C
/// functions guard against that themselves. A binding to another language should put this around its calls.
pub fn in_standard_mode<T>(work: impl FnOnce() -> T) -> T {
    Mode::standard().during(|_| work())
}

/// Runs `work` with no exception trapped, and then takes back the flags that it has raised.
pub fn without_exceptions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        let mut whole = 0_u32;
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut whole, options(nostack, preserves_flags)) };
        let result = Mode(Mode::current().0 | 0x1f80).during(|_| work());
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const whole, options(nostack)) };
        result
    }
    #[cfg(target_arch = "aarch64")]
    {
        let flags: usize;
        unsafe { asm!("mrs {}, fpsr", out(reg) flags, options(nostack, preserves_flags)) };
        let result = Mode(Mode::current().0 & !0x9f00).during(|_| work());
        unsafe { asm!("msr fpsr, {}", in(reg) flags, options(nostack)) };
        result
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    work()
}

/// The content of the control register.
#[derive(Clone, Copy, PartialEq)]
pub struct Mode(pub usize);

impl Mode {
    /// Runs `work` in this mode, and then brings back the one that it found. `work` is given that one.
    pub fn during<T>(self, work: impl FnOnce(Self) -> T) -> T {
        /// Arithmetic cannot move out of a call.
        #[inline(never)]
        fn apart<T>(work: impl FnOnce(Mode) -> T, found: Mode) -> T {
            work(core::hint::black_box(found))
        }
        let found = Self::current();
        if found != self {
            self.set();
        }
        let result = core::hint::black_box(apart(work, found));
        if Self::current() != found {
            found.set();
        }
        result
    }
}

#[cfg(target_arch = "x86_64")]
impl Mode {
    /// Without flushing or directed rounding, and without traps for subnormal or inexact results.
    pub fn standard() -> Self {
        Self(Self::current().0 & !0xe040 | 0x1900)
    }

    fn current() -> Self {
        let mut bits = 0_u32;
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack, preserves_flags)) };
        // The lowest bits are no mode: they record exceptions, and stay as they are.
        Self(bits as usize & !0x3f)
    }

    fn set(self) {
        let mut bits = 0_u32;
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack, preserves_flags)) };
        bits = bits & 0x3f | self.0 as u32;
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
impl Mode {
    /// Without flushing or directed rounding, and without traps for subnormal or inexact results.
    pub fn standard() -> Self {
        Self(Self::current().0 & !0x01c0_9803)
    }

    fn current() -> Self {
        let bits;
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack, preserves_flags)) };
        Self(bits)
    }

    fn set(self) {
        unsafe { asm!("msr fpcr, {}", in(reg) self.0, options(nostack, preserves_flags)) };
    }
}

#[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
impl Mode {
    /// The bits for flushing and rounding, in a register that also records exceptions.
    const BITS: usize = 0x01c0_0000;

    /// Without flushing or directed rounding.
    pub fn standard() -> Self {
        Self(0)
    }

    fn register() -> usize {
        let bits;
        unsafe { asm!("vmrs {}, fpscr", out(reg) bits, options(nostack, preserves_flags)) };
        bits
    }

    fn current() -> Self {
        Self(Self::register() & Self::BITS)
    }

    fn set(self) {
        unsafe { asm!("vmsr fpscr, {}", in(reg) Self::register() & !Self::BITS | self.0, options(nostack)) };
    }
}

/// Elsewhere the host's mode stays in force.
#[cfg(not(any(
    target_arch = "x86_64",
    target_arch = "aarch64",
    all(target_arch = "arm", target_abi = "eabihf")
)))]
impl Mode {
    /// The only one that is known on this processor.
    pub fn standard() -> Self {
        Self(0)
    }

    fn current() -> Self {
        Self(0)
    }

    fn set(self) {}
}

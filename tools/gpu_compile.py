"""Compile every kernel for GPUs: with Clang for NVIDIA and AMD, checking its use of scratch
memory, and with Intel's own compiler, ocloc. Check too that the kernels are standard OpenCL C.

Usage: python tools/gpu_compile.py BUILD_FOLDER
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

MAX_SCRATCH = 256  # bytes for each thread

GROUPED = {
    "tws_multiply_tile",
    "tws_factor_block",
    "tws_transpose",
    "tws_fft_reorder",
    "tws_sparse_factorise",
    "tws_sparse_solve",
    "tws_sparse_invert",
}

# Without a vendor's library, the few built-in functions that the kernels use need bodies.
BUILT_INS = """
#define BUILT_IN static inline __attribute__((overloadable, always_inline))
BUILT_IN float own_fma(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
BUILT_IN double own_fma(double a, double b, double c) { return __builtin_fma(a, b, c); }
#define fma own_fma
#define sqrt __builtin_sqrt
#define rsqrt(x) (1 / __builtin_sqrtf(x))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) < (b) ? (b) : (a))
#define fabs __builtin_fabs
#define mul_hi(a, b) ((uint)((ulong)(a) * (b) >> 32))
#define convert_ulong(x) ((ulong)(x))
#define convert_uint(x) ((uint)(x))
#define convert_int(x) ((int)(x))
#define convert_float(x) ((float)(x))
#define convert_double(x) ((double)(x))
#ifdef __NVPTX__
#define get_local_id(axis) __nvvm_read_ptx_sreg_tid_x()
#define get_group_id(axis) __nvvm_read_ptx_sreg_ctaid_x()
#define barrier(flags) __syncthreads()
#else
#define get_local_id(axis) __builtin_amdgcn_workitem_id_x()
#define get_group_id(axis) __builtin_amdgcn_workgroup_id_x()
#define barrier(flags) __builtin_amdgcn_s_barrier()
#endif
#define get_global_id(axis) (get_group_id(0) * 64L + get_local_id(0))
#define get_global_size(axis) frame.end
"""

TARGETS = {
    "nvptx64": (["--target=nvptx64-nvidia-nvcl", "-march=sm_70"], r"__local_depot\d+\[(\d+)\]"),
    "amdgcn": (
        ["--target=amdgcn-amd-amdhsa", "-mcpu=gfx906", "-nogpulib"],
        r"; ScratchSize: (\d+)",
    ),
}


@dataclass
class Kernel:
    name: str
    bits: int
    source: str


def find_kernels(build: Path) -> list[Kernel]:
    """The libraries' symbols tell which kernels there are, and in which precisions."""

    def text(symbol: str) -> str:
        return next((build / "src").rglob(f"*_{symbol}_source.c.cl")).read_text()

    own = {
        "tws_mixture_sweeps": text("mixture"),
        "crossval_ridge": text("ridge") + text("tempering"),
    }
    listing = subprocess.check_output(
        ["nm", "--defined-only", *build.glob("libtwinstream*.a")], text=True
    )
    found = sorted(set(re.findall(r" T (\w+)_(32|64)_scalar$", listing, re.MULTILINE)))
    return [
        Kernel(name, int(bits), text("kernel") + own.get(name, "") + text("entry"))
        for name, bits in found
        if name not in ("tws_matern_fit", "tws_factor_column")  # set-up, which only the host runs
    ]


def intel_compiles(kernel: Kernel, defines: list[str]) -> bool:
    """For Skylake's GPU, which has fp64, or for Tiger Lake's, which has not."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "kernel.cl").write_text(kernel.source)
        device = "skl" if kernel.bits == 64 else "tgllp"
        options = " ".join(["-cl-std=CL1.2", "-w", *defines])
        command = [
            "ocloc",
            "compile",
            "-q",
            "-file",
            "kernel.cl",
            "-device",
            device,
            "-options",
            options,
        ]
        return subprocess.run(command, cwd=folder, check=False).returncode == 0


def is_standard(kernel: Kernel, defines: list[str]) -> bool:
    """The vector form must compile away from x86, and only Clang may see Clang's extensions."""
    clang = ["clang", "-x", "cl", "-cl-std=CL1.2", "-w", "--target=spir64"]
    # A CPU device has lanes, and no work-groups.
    wide = [*(each for each in defines if "GROUP" not in each), "-DTWS_LANES=8", "-fsyntax-only"]
    # Without a driver, Clang gives an ARM CPU no doubles.
    wide += ["-Xclang", "-cl-ext=+cl_khr_fp64"]
    for target in "spir64", "aarch64-linux-gnu":
        command = [*clang, f"--target={target}", *wide, "-"]
        if subprocess.run(command, input=kernel.source, text=True, check=False).returncode:
            return False
    elsewhere = [*clang, "-cl-no-stdinc", "-U__clang__", *defines, "-E", "-"]
    return "__builtin" not in subprocess.check_output(elsewhere, input=kernel.source, text=True)


def check(kernel: Kernel) -> bool:
    defines = [f"-DTWS_ENTRY={kernel.name}", f"-DTWS_REAL_BITS={kernel.bits}", "-DTWS_CORE_KERNELS"]
    if kernel.name in GROUPED:
        defines.append("-DTWS_GROUP_SIDE=16")
    sound, line = True, f"{kernel.name:24} f{kernel.bits}"
    for target, (flags, scratch_pattern) in TARGETS.items():
        command = [
            "clang",
            "-x",
            "cl",
            "-cl-std=CL1.2",
            "-O3",
            "-Wno-macro-redefined",
            "-S",
            *flags,
            *defines,
            "-o",
            "-",
            "-",
        ]
        assembly = subprocess.check_output(command, input=BUILT_INS + kernel.source, text=True)
        scratch = max(map(int, re.findall(scratch_pattern, assembly)), default=0)
        holds_double = kernel.bits == 32 and re.search(r"[._]f64\b", assembly) is not None
        sound = sound and scratch <= MAX_SCRATCH and not holds_double
        line += (
            f"  {target}: {scratch:4} bytes of scratch{', and a double' if holds_double else ''}"
        )
    on_intel = intel_compiles(kernel, defines)
    standard = is_standard(kernel, defines)
    sound = sound and on_intel and standard
    line += "" if standard else "  not standard"
    line += f"  Intel: {'compiles' if on_intel else 'does not compile'}"
    print(line if sound else f"{line}  FAILED", flush=True)
    return sound


def main() -> int:
    kernels = find_kernels(Path(sys.argv[1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = sum(pool.map(check, kernels))
    print(f"{passed} passed, {len(kernels) - passed} failed")
    return 0 if 0 < passed == len(kernels) else 1


if __name__ == "__main__":
    sys.exit(main())

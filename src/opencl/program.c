// Building programs. Each holds one kernel, so a job compiles only what it uses.
#include <stdio.h>

#include "host/core/files.h"
#include "opencl.h"

extern const char tws_entry_source[];

enum { PARTS = 4 };

static uint64_t add_text(uint64_t sum, const char *text) {
  return tws_checksum(sum, text, strlen(text) + 1);
}

static tws_status explain_failure(const tws_opencl *opencl, cl_program program, const char *name) {
  size_t size = 0;
  TWS_CL(clGetProgramBuildInfo, program, opencl->device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
  char *log;
  TWS_ALLOCATE(log, (int64_t)size + 1);
  clGetProgramBuildInfo(program, opencl->device, CL_PROGRAM_BUILD_LOG, size, log, NULL);
  tws_error_set(TWS_ERROR_DEVICE, "%s cannot compile %s:\n%s", opencl->base.info.name, name, log);
  free(log);
  return TWS_ERROR_DEVICE;
}

static tws_status compile(const tws_opencl *opencl, const char *parts[PARTS], const char *name,
                          cl_program *program) {
  cl_int error;
  *program = clCreateProgramWithSource(opencl->context, PARTS, parts, NULL, &error);
  TWS_TRY(tws_opencl_status(error, "clCreateProgramWithSource"));
  error = clBuildProgram(*program, 1, &opencl->device, "-cl-std=CL1.2 -w", NULL, NULL);
  if (error == CL_BUILD_PROGRAM_FAILURE) return explain_failure(opencl, *program, name);
  return tws_opencl_status(error, "clBuildProgram");
}

static tws_status build(const tws_opencl *opencl, const char *parts[PARTS], const char *name,
                        tws_program *built) {
  const tws_device_info *info = &opencl->base.info;
  uint64_t key = add_text(add_text(add_text(0, info->name), info->platform), info->driver);
  for (int32_t i = 0; i < PARTS; i++)
    key = add_text(key, parts[i]);

  tws_status status = TWS_OK;
  cl_program program = tws_cache_load(opencl, key);
  if (!program) {
    status = compile(opencl, parts, name, &program);
    if (status == TWS_OK && opencl->saves_programs) tws_cache_store(opencl, program, key);
  }
  if (status == TWS_OK) {
    cl_int error;
    built->kernel = clCreateKernel(program, "tws_entry", &error);
    status = tws_opencl_status(error, "clCreateKernel");
  }
  if (program) clReleaseProgram(program);
  TWS_TRY(status);
  TWS_CL(clGetKernelWorkGroupInfo, built->kernel, opencl->device, CL_KERNEL_WORK_GROUP_SIZE,
         sizeof(size_t), &built->max_group, NULL);
  return TWS_OK;
}

static tws_status add_program(tws_opencl *opencl, const tws_launch *launch, uint64_t key,
                              int64_t side) {
  const tws_kernel *kernel = launch->kernel;
  char settings[512], group[48] = "";
  if (side) snprintf(group, sizeof group, "#define TWS_GROUP_SIDE %d\n", (int)side);
  snprintf(settings, sizeof settings,
           "#define TWS_ENTRY %.200s\n#define TWS_REAL_BITS %d\n#define TWS_LANES %d\n#define "
           "TWS_GENERATOR %d\n%s%s%s",
           kernel->name, kernel->type == TWS_F64 ? 64 : 32, (int)opencl->base.lanes,
           (int)launch->generator, group, kernel->source ? "" : "#define TWS_CORE_KERNELS\n",
           TWS_CONTRACTION ? "#define TWS_ALLOW_CONTRACTION\n" : "");
  const char *parts[PARTS] = {settings, tws_kernel_source, kernel->source ? kernel->source : "\n",
                              tws_entry_source};

  tws_program *program;
  TWS_ALLOCATE(program, 1);
  *program = (tws_program){
      .next = opencl->programs, .key = key, .generator = launch->generator, .side = side};
  const tws_status status = build(opencl, parts, kernel->name, program);
  if (status == TWS_OK && side * side <= program->max_group) {
    opencl->programs = program;
    return TWS_OK;
  }
  if (program->kernel) clReleaseKernel(program->kernel);
  free(program);
  // Only the built kernel tells how large a group it allows.
  return status == TWS_OK ? add_program(opencl, launch, key, side / 2) : status;
}

tws_status tws_opencl_program(tws_opencl *opencl, const tws_launch *launch,
                              const tws_program **program) {
  const tws_kernel *kernel = launch->kernel;
  // The library's kernels are constants. A caller's may be made anew for each call.
  const uint64_t key = kernel->source
                           ? add_text(add_text(kernel->type, kernel->name), kernel->source)
                           : (uintptr_t)kernel;
  for (*program = opencl->programs; *program; *program = (*program)->next)
    if ((*program)->key == key && (*program)->generator == launch->generator) return TWS_OK;
  TWS_TRY(add_program(opencl, launch, key, launch->grouped ? opencl->base.group_side : 0));
  *program = opencl->programs;
  return TWS_OK;
}

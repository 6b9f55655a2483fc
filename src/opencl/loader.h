// The part of OpenCL 1.2's interface that we use, for builds that find the loader library at run
// time and so need no OpenCL on the machine. The names and numbers are the Khronos standard's;
// .ci/lint compiles this after the real header, which holds the two together.
#ifndef TWS_OPENCL_LOADER_H
#define TWS_OPENCL_LOADER_H

#include <twinstream/status.h>

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)
typedef int32_t cl_int;
typedef uint32_t cl_uint, cl_bool, cl_device_info;
typedef uint64_t cl_ulong, cl_device_type, cl_command_queue_properties;
typedef struct _cl_platform_id *cl_platform_id;
typedef struct _cl_device_id *cl_device_id;
typedef struct _cl_context *cl_context;
typedef struct _cl_command_queue *cl_command_queue;
typedef struct _cl_mem *cl_mem;
typedef struct _cl_program *cl_program;
typedef struct _cl_kernel *cl_kernel;
typedef struct _cl_event *cl_event;
typedef void (*tws_notify_context)(const char *text, const void *details, size_t size, void *user);
typedef void (*tws_notify_build)(cl_program program, void *user);

#define CL_CALLBACK
#define CL_SUCCESS 0
#define CL_MEM_OBJECT_ALLOCATION_FAILURE -4
#define CL_OUT_OF_RESOURCES -5
#define CL_OUT_OF_HOST_MEMORY -6
#define CL_BUILD_PROGRAM_FAILURE -11
#define CL_TRUE 1
#define CL_PLATFORM_NAME 0x0902
#define CL_DEVICE_TYPE_CPU (1 << 1)
#define CL_DEVICE_TYPE_GPU (1 << 2)
#define CL_DEVICE_TYPE_ALL 0xFFFFFFFF
#define CL_DEVICE_TYPE 0x1000
#define CL_DEVICE_VENDOR_ID 0x1001
#define CL_DEVICE_MAX_COMPUTE_UNITS 0x1002
#define CL_DEVICE_MAX_WORK_GROUP_SIZE 0x1004
#define CL_DEVICE_PREFERRED_VECTOR_WIDTH_DOUBLE 0x100B
#define CL_DEVICE_MAX_CLOCK_FREQUENCY 0x100C
#define CL_DEVICE_MAX_MEM_ALLOC_SIZE 0x1010
#define CL_DEVICE_GLOBAL_MEM_SIZE 0x101F
#define CL_DEVICE_LOCAL_MEM_SIZE 0x1023
#define CL_DEVICE_NAME 0x102B
#define CL_DRIVER_VERSION 0x102D
#define CL_DEVICE_PLATFORM 0x1031
#define CL_DEVICE_HOST_UNIFIED_MEMORY 0x1035
#define CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT 0x103A
#define CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE (1 << 0)
#define CL_QUEUE_CONTEXT 0x1090
#define CL_QUEUE_DEVICE 0x1091
#define CL_QUEUE_PROPERTIES 0x1093
#define CL_MEM_READ_WRITE (1 << 0)
#define CL_PROGRAM_BINARY_SIZES 0x1165
#define CL_PROGRAM_BINARIES 0x1166
#define CL_PROGRAM_BUILD_LOG 0x1183
#define CL_KERNEL_WORK_GROUP_SIZE 0x11B0
#define CL_EVENT_COMMAND_EXECUTION_STATUS 0x11D3
#define CL_COMPLETE 0x0
#define CL_QUEUED 0x3
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)

// Each function's result, name and parameters.
#define TWS_OPENCL_FUNCTIONS(X)                                                                    \
  X(cl_int, clGetPlatformIDs, cl_uint, cl_platform_id *, cl_uint *)                                \
  X(cl_int, clGetPlatformInfo, cl_platform_id, cl_uint, size_t, void *, size_t *)                  \
  X(cl_int, clGetDeviceIDs, cl_platform_id, cl_device_type, cl_uint, cl_device_id *, cl_uint *)    \
  X(cl_int, clGetDeviceInfo, cl_device_id, cl_uint, size_t, void *, size_t *)                      \
  X(cl_context, clCreateContext, const intptr_t *, cl_uint, const cl_device_id *,                  \
    tws_notify_context, void *, cl_int *)                                                          \
  X(cl_int, clRetainContext, cl_context)                                                           \
  X(cl_int, clReleaseContext, cl_context)                                                          \
  X(cl_command_queue, clCreateCommandQueue, cl_context, cl_device_id, cl_ulong, cl_int *)          \
  X(cl_int, clGetCommandQueueInfo, cl_command_queue, cl_uint, size_t, void *, size_t *)            \
  X(cl_int, clRetainCommandQueue, cl_command_queue)                                                \
  X(cl_int, clReleaseCommandQueue, cl_command_queue)                                               \
  X(cl_int, clFlush, cl_command_queue)                                                             \
  X(cl_mem, clCreateBuffer, cl_context, cl_ulong, size_t, void *, cl_int *)                        \
  X(cl_int, clReleaseMemObject, cl_mem)                                                            \
  X(cl_program, clCreateProgramWithSource, cl_context, cl_uint, const char **, const size_t *,     \
    cl_int *)                                                                                      \
  X(cl_program, clCreateProgramWithBinary, cl_context, cl_uint, const cl_device_id *,              \
    const size_t *, const unsigned char **, cl_int *, cl_int *)                                    \
  X(cl_int, clBuildProgram, cl_program, cl_uint, const cl_device_id *, const char *,               \
    tws_notify_build, void *)                                                                      \
  X(cl_int, clGetProgramInfo, cl_program, cl_uint, size_t, void *, size_t *)                       \
  X(cl_int, clGetProgramBuildInfo, cl_program, cl_device_id, cl_uint, size_t, void *, size_t *)    \
  X(cl_int, clReleaseProgram, cl_program)                                                          \
  X(cl_kernel, clCreateKernel, cl_program, const char *, cl_int *)                                 \
  X(cl_int, clSetKernelArg, cl_kernel, cl_uint, size_t, const void *)                              \
  X(cl_int, clGetKernelWorkGroupInfo, cl_kernel, cl_device_id, cl_uint, size_t, void *, size_t *)  \
  X(cl_int, clReleaseKernel, cl_kernel)                                                            \
  X(cl_int, clEnqueueNDRangeKernel, cl_command_queue, cl_kernel, cl_uint, const size_t *,          \
    const size_t *, const size_t *, cl_uint, const cl_event *, cl_event *)                         \
  X(cl_int, clEnqueueReadBuffer, cl_command_queue, cl_mem, cl_bool, size_t, size_t, void *,        \
    cl_uint, const cl_event *, cl_event *)                                                         \
  X(cl_int, clEnqueueWriteBuffer, cl_command_queue, cl_mem, cl_bool, size_t, size_t, const void *, \
    cl_uint, const cl_event *, cl_event *)                                                         \
  X(cl_int, clEnqueueReadBufferRect, cl_command_queue, cl_mem, cl_bool, const size_t *,            \
    const size_t *, const size_t *, size_t, size_t, size_t, size_t, void *, cl_uint,               \
    const cl_event *, cl_event *)                                                                  \
  X(cl_int, clEnqueueWriteBufferRect, cl_command_queue, cl_mem, cl_bool, const size_t *,           \
    const size_t *, const size_t *, size_t, size_t, size_t, size_t, const void *, cl_uint,         \
    const cl_event *, cl_event *)                                                                  \
  X(cl_int, clEnqueueCopyBuffer, cl_command_queue, cl_mem, cl_mem, size_t, size_t, size_t,         \
    cl_uint, const cl_event *, cl_event *)                                                         \
  X(cl_int, clGetEventInfo, cl_event, cl_uint, size_t, void *, size_t *)                           \
  X(cl_int, clWaitForEvents, cl_uint, const cl_event *)                                            \
  X(cl_int, clReleaseEvent, cl_event)

// Under the standard's names, these are pointers that tws_opencl_load sets. The linker knows them
// by other names, so that a program can also link the real functions. Compiling with
// TWS_OPENCL_PROTOTYPES declares functions instead, to be compared with the real header's.
#ifdef TWS_OPENCL_PROTOTYPES
#define TWS_OPENCL_DECLARE(result, name, ...) result name(__VA_ARGS__);
#else
#define TWS_OPENCL_DECLARE(result, name, ...)                                                      \
  extern result (*name)(__VA_ARGS__) __asm__("tws_" #name); // NOLINT(bugprone-macro-parentheses)
#endif
TWS_OPENCL_FUNCTIONS(TWS_OPENCL_DECLARE)

// TWS_ERROR_UNAVAILABLE if the machine has no loader.
tws_status tws_opencl_load(void);

#endif

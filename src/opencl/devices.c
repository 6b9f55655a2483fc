// Finding and describing OpenCL devices.
#include <stdio.h>

#include "opencl.h"

enum { MAX_DEVICES = 64, NO_DRIVER = -1001 };

tws_status tws_opencl_status(cl_int error, const char *call) {
  switch (error) {
  case CL_SUCCESS:
    return TWS_OK;
  case CL_MEM_OBJECT_ALLOCATION_FAILURE:
  case CL_OUT_OF_HOST_MEMORY:
    return TWS_FAIL(TWS_ERROR_MEMORY, "%s ran out of memory (OpenCL error %d)", call, error);
  case CL_OUT_OF_RESOURCES:
    return TWS_FAIL(TWS_ERROR_DEVICE, "%s ran out of device resources (OpenCL error %d)", call,
                    error);
  default:
    return TWS_FAIL(TWS_ERROR_DEVICE, "%s failed with OpenCL error %d", call, error);
  }
}

static void keep_text(char *to, size_t size, const char *text) {
  snprintf(to, size, "%.*s", (int)size - 1, text + strspn(text, " "));
}

static tws_status device_text(cl_device_id device, cl_device_info what, char *to, size_t size) {
  char text[1024];
  TWS_CL(clGetDeviceInfo, device, what, sizeof text, text, NULL);
  keep_text(to, size, text);
  return TWS_OK;
}

// A compute unit is a multiprocessor of 128 lanes to NVIDIA, and a vector unit of 8 to Intel.
static double lanes_per_unit(cl_uint vendor) {
  enum { NVIDIA = 0x10de, AMD = 0x1002, INTEL = 0x8086 };
  return vendor == NVIDIA ? 128 : vendor == AMD ? 64 : vendor == INTEL ? 8 : 16;
}

static tws_status estimate_speed(cl_device_id device, tws_device_info *info) {
  cl_uint vendor, megahertz;
  cl_bool unified;
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_VENDOR_ID, sizeof vendor, &vendor, NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_MAX_CLOCK_FREQUENCY, sizeof megahertz, &megahertz,
         NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_HOST_UNIFIED_MEMORY, sizeof unified, &unified, NULL);
  info->integrated = unified;
  info->gigaflops = 2e-3 * info->units * lanes_per_unit(vendor) * (megahertz ? megahertz : 1000);
  return TWS_OK;
}

tws_status tws_opencl_describe(cl_device_id device, tws_device_info *info) {
  *info = (tws_device_info){.backend = "opencl"};
  TWS_TRY(device_text(device, CL_DEVICE_NAME, info->name, sizeof info->name));
  TWS_TRY(device_text(device, CL_DRIVER_VERSION, info->driver, sizeof info->driver));
  cl_platform_id platform;
  char text[1024];
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_PLATFORM, sizeof(cl_platform_id), &platform, NULL);
  TWS_CL(clGetPlatformInfo, platform, CL_PLATFORM_NAME, sizeof text, text, NULL);
  keep_text(info->platform, sizeof info->platform, text);
  cl_device_type type;
  cl_uint double_width;
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_TYPE, sizeof type, &type, NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_PREFERRED_VECTOR_WIDTH_DOUBLE, sizeof double_width,
         &double_width, NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof info->units, &info->units,
         NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof info->memory, &info->memory,
         NULL);
  TWS_CL(clGetDeviceInfo, device, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof info->largest_buffer,
         &info->largest_buffer, NULL);
  // A simulator claims every type at once.
  keep_text(info->kind, sizeof info->kind,
            type & CL_DEVICE_TYPE_CPU   ? "cpu"
            : type & CL_DEVICE_TYPE_GPU ? "gpu"
                                        : "accelerator");
  info->has_f64 = double_width > 0;
  return estimate_speed(device, info);
}

// A device that cannot describe itself is left out, so that it hides no other.
static tws_status all_devices(cl_device_id devices[MAX_DEVICES], int64_t *count) {
  *count = 0;
  TWS_TRY(tws_opencl_enter(NULL));
  cl_platform_id platforms[MAX_DEVICES];
  cl_uint platform_count = 0;
  cl_int error = clGetPlatformIDs(MAX_DEVICES, platforms, &platform_count);
  if (error == NO_DRIVER) return TWS_OK;
  TWS_TRY(tws_opencl_status(error, "clGetPlatformIDs"));
  for (int64_t i = 0; i < tws_imin(platform_count, MAX_DEVICES) && *count < MAX_DEVICES; i++) {
    cl_uint found = 0;
    cl_device_id own[MAX_DEVICES];
    tws_device_info info;
    if (clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, MAX_DEVICES, own, &found) != CL_SUCCESS)
      continue;
    for (int64_t j = 0; j < tws_imin(found, MAX_DEVICES) && *count < MAX_DEVICES; j++)
      if (tws_opencl_describe(own[j], &info) == TWS_OK) devices[(*count)++] = own[j];
  }
  return TWS_OK;
}

tws_status tws_opencl_list(int64_t capacity, tws_device_info *devices, int64_t *count) {
  cl_device_id ids[MAX_DEVICES];
  TWS_TRY(all_devices(ids, count));
  for (int64_t i = 0; i < tws_imin(*count, capacity); i++) {
    TWS_TRY(tws_opencl_describe(ids[i], &devices[i]));
    snprintf(devices[i].backend, sizeof devices[i].backend, "opencl:%d", (int)i);
  }
  return TWS_OK;
}

tws_status tws_opencl_device(int64_t index, cl_device_id *device) {
  cl_device_id ids[MAX_DEVICES];
  int64_t count;
  TWS_TRY(all_devices(ids, &count));
  if (index >= count) return TWS_FAIL(TWS_ERROR_UNAVAILABLE, "opencl:%" PRId64 " has gone", index);
  *device = ids[index];
  return TWS_OK;
}

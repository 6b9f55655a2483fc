// Written by tools/coefficients.py. The constant term comes first.
#ifndef TWS_KERNELS_COEFFICIENTS_H
#define TWS_KERNELS_COEFFICIENTS_H

#include "../lanes/lanes.h"

#if TWS_REAL_BITS == 64
// (2 atanh(s) / s - 2) / x, x = s^2, on [0, 0.02944]
TWS_TABLE tws_scalar tws_log_terms[7] = {
    0x1.5555555555558p-1, 0x1.99999999952d8p-2, 0x1.2492492df26cep-2, 0x1.c71c62e40b94ep-3,
    0x1.7462b5152e8a6p-3, 0x1.39fe52a20dc69p-3, 0x1.2b58f4c8d5f63p-3};
// (exp(x) - 1 - x) / x^2, on [-0.3466, 0.3466]
TWS_TABLE tws_scalar tws_exp_terms[11] = {
    0x1.0000000000000p-1,  0x1.5555555555557p-3,  0x1.5555555555556p-5,  0x1.11111111100dcp-7,
    0x1.6c16c16c162d5p-10, 0x1.a01a01abe78f9p-13, 0x1.a01a01a6d84aap-16, 0x1.71de0232f4775p-19,
    0x1.27e4db653346ep-22, 0x1.af4de6a36d4fcp-26, 0x1.1f7301a8efa5cp-29};
// (sin(r pi/2) / r - pi/2) / x, x = r^2, on [0, 0.25]
TWS_TABLE tws_scalar tws_sin_terms[6] = {-0x1.4abbce625be52p-1,  0x1.466bc6775a476p-4,
                                         -0x1.32d2cce500387p-8,  0x1.50783208843ebp-13,
                                         -0x1.e3027dea82bd7p-19, 0x1.e4a9d9166f052p-25};
// (cos(r pi/2) - 1) / x, x = r^2, on [0, 0.25]
TWS_TABLE tws_scalar tws_cos_terms[7] = {
    -0x1.3bd3cc9be45dep+0,  0x1.03c1f081b5ac0p-2,  -0x1.55d3c7e3cb241p-6, 0x1.e1f5068688d5bp-11,
    -0x1.a6d1eef479be1p-16, 0x1.f9ce245cada0bp-22, -0x1.b2f3eb054afcdp-28};
// quantile / (2p - 1), x = w, on [0, 6.25], in powers of x - 3.125
TWS_TABLE tws_scalar tws_centre_terms[25] = {
    0x1.2b57ec65a8009p+1,   0x1.5bc94440cc7ecp-2,   -0x1.179b257405d9cp-7,  -0x1.12994fbb846d5p-10,
    0x1.14e8fc42825bcp-12,  -0x1.49627602929bfp-16, -0x1.032ee39d34b4dp-19, 0x1.4186be851f364p-21,
    -0x1.6125ad059a6f7p-25, -0x1.8faf52d5f9efap-28, 0x1.98a60007fd0b6p-30,  -0x1.50c1f186ec7bdp-34,
    -0x1.42e6ae9abf4b1p-36, 0x1.05c7d862c3c21p-38,  -0x1.010d750819b5ap-43, -0x1.fdc77fabf457cp-45,
    0x1.4c471617e7dfcp-47,  -0x1.00f9b9141b235p-54, -0x1.8e58ab670cd8ap-53, 0x1.94a3c7528cea0p-56,
    0x1.fb25dac98f775p-61,  -0x1.21f7b27b2f56ep-61, 0x1.0b09de3300716p-65,  0x1.554be03161704p-68,
    -0x1.33294645ba9c7p-71};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [2.5, 4], in powers of x - 3.25
TWS_TABLE tws_scalar tws_near_terms[21] = {
    -0x1.e01cfa310f136p-3,  0x1.f14fa6fc3479ap-8,   0x1.f1c95c5e738b2p-8,   -0x1.5bab4c3ae05a7p-8,
    0x1.cdd2bb96b03ccp-9,   -0x1.38f1f694bddc1p-9,  0x1.616921a7eed6ep-10,  -0x1.073ea049a167ap-11,
    0x1.1d17b77257dcfp-15,  0x1.950e013ca3297p-14,  -0x1.18b07725c54acp-14, 0x1.27c09809b887cp-16,
    0x1.1651f01905727p-18,  -0x1.7a44ba43d4e40p-18, 0x1.1939cfc0eeb21p-19,  -0x1.4f7e4baafd004p-25,
    -0x1.74c9fffd25861p-22, 0x1.8fa0f14b2bea5p-23,  -0x1.fc23bbe64d3b3p-26, -0x1.73dc29a025003p-26,
    0x1.753244da71d59p-27};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [4, 10], in powers of x - 7
TWS_TABLE tws_scalar tws_far_terms[31] = {
    -0x1.7931a8aec251dp-3,  0x1.93477ded4faa6p-7,   -0x1.7c1c45fc9495ep-11, 0x1.2a37c6aa04681p-17,
    0x1.1f50ead2c5445p-17,  -0x1.335dbefb09c3ep-19, 0x1.dd275c78c60a4p-22,  -0x1.47766197c924ap-24,
    0x1.a473f8178b611p-27,  -0x1.028815cf9ef74p-29, 0x1.341c80f6d06edp-32,  -0x1.65736197110e7p-35,
    0x1.96321b1eb8212p-38,  -0x1.e18cab608d878p-41, 0x1.16b2a8c4d20f7p-43,  0x1.ff0742895c751p-49,
    -0x1.c655a41eb3598p-49, -0x1.920c59bac67b9p-48, 0x1.c2ba1ceb843c6p-50,  0x1.3031e437bc9fcp-50,
    -0x1.6608e400f0ad5p-52, -0x1.63e233c913fd4p-53, 0x1.bbe2b6af61a4dp-55,  0x1.057398091bcdfp-56,
    -0x1.5b9f987b05b17p-58, -0x1.0e1bb623292e9p-60, 0x1.94058e7452e09p-62,  0x1.78a4fc1ec4918p-66,
    -0x1.b0f7cca9c59b0p-67, 0x1.14420641b6657p-74,  0x1.23efe27f75405p-73};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [10, 28], in powers of x - 19
TWS_TABLE tws_scalar tws_remote_terms[27] = {
    -0x1.a321ca3fa78b2p-4,   0x1.e9a9e15a650fdp-9,    -0x1.204ebe31b3314p-13,
    0x1.6d57382ad0c86p-18,   -0x1.cfc5b87ab2a7ap-23,  0x1.20a958b27847ap-27,
    -0x1.577db6e6016abp-32,  0x1.75218214b37c0p-37,   -0x1.46f00cc00657ap-42,
    0x1.969b9a535e181p-49,   0x1.f887ad5dd6d99p-52,   -0x1.d48fcd1564eb6p-55,
    0x1.270970ad20652p-58,   -0x1.442cda0fefa9bp-62,  0x1.4a7dadb13077ap-66,
    -0x1.3b5869e6ec5e5p-70,  0x1.2b8d991720578p-74,   -0x1.40782b8d9af17p-78,
    0x1.220d191197da2p-82,   -0x1.62591feb370a4p-88,  0x1.5759217ab5631p-92,
    -0x1.155bfdcc1021dp-93,  0x1.db284c8c12b56p-98,   0x1.be8a404cfbb04p-102,
    -0x1.76c386a8706e8p-106, -0x1.23f2ae78f7352p-109, 0x1.f0271a0ae5095p-114};
#else
// (log(1 + x) - x) / x^2, on [-0.293, 0.4143]
TWS_TABLE tws_scalar tws_log_terms[9] = {-0x1.fffffep-2f, 0x1.555554p-2f,  -0x1.00020ep-2f,
                                         0x1.99a01cp-3f,  -0x1.54833cp-3f, 0x1.22e936p-3f,
                                         -0x1.0cdbeap-3f, 0x1.049966p-3f,  -0x1.3a6096p-4f};
// (exp(x) - 1 - x) / x^2, on [-0.3466, 0.3466]
TWS_TABLE tws_scalar tws_exp_terms[5] = {0x1.000000p-1f, 0x1.5554dcp-3f, 0x1.55551ap-5f,
                                         0x1.120b6cp-7f, 0x1.6d1106p-10f};
// (sin(r pi/2) / r - pi/2) / x, x = r^2, on [0, 0.25]
TWS_TABLE tws_scalar tws_sin_terms[3] = {-0x1.4abbccp-1f, 0x1.4665e8p-4f, -0x1.2ee7bcp-8f};
// (cos(r pi/2) - 1) / x, x = r^2, on [0, 0.25]
TWS_TABLE tws_scalar tws_cos_terms[4] = {-0x1.3bd3ccp+0f, 0x1.03c1eap-2f, -0x1.55cb98p-6f,
                                         0x1.db6492p-11f};
// quantile / (2p - 1), x = w, on [0, 6.25], in powers of x - 3.125
TWS_TABLE tws_scalar tws_centre_terms[11] = {0x1.2b57ecp+1f,   0x1.5bc944p-2f,  -0x1.179b4ap-7f,
                                             -0x1.1298f2p-10f, 0x1.14f28cp-12f, -0x1.497dc6p-16f,
                                             -0x1.05efb8p-19f, 0x1.432f3ep-21f, -0x1.37a196p-25f,
                                             -0x1.bfca22p-28f, 0x1.0f7b1ap-30f};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [2.5, 4], in powers of x - 3.25
TWS_TABLE tws_scalar tws_near_terms[9] = {-0x1.e01cfap-3f, 0x1.f148fcp-8f,   0x1.f1cce2p-8f,
                                          -0x1.5b0de0p-8f, 0x1.cd2ad4p-9f,   -0x1.40babep-9f,
                                          0x1.69e828p-10f, -0x1.7f0a68p-12f, -0x1.78669cp-15f};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [4, 10], in powers of x - 7
TWS_TABLE tws_scalar tws_far_terms[11] = {-0x1.7931a8p-3f,  0x1.934714p-7f,   -0x1.7c1b32p-11f,
                                          0x1.2ddd32p-17f,  0x1.1eba50p-17f,  -0x1.3c23bep-19f,
                                          0x1.e85df2p-22f,  -0x1.04a8c8p-24f, 0x1.509852p-27f,
                                          -0x1.d29f2ap-29f, 0x1.189fe8p-31f};
// quantile / (2p - 1) - 1.4140625 x, x = sqrt(w), on [10, 28], in powers of x - 19
TWS_TABLE tws_scalar tws_remote_terms[9] = {-0x1.a321cap-4f,  0x1.e9aab2p-9f,   -0x1.20502cp-13f,
                                            0x1.6d1650p-18f,  -0x1.cedcccp-23f, 0x1.259c9ap-27f,
                                            -0x1.6a682cp-32f, 0x1.3e8a74p-37f,  -0x1.1f53e6p-44f};
#endif

// quantile / (2p - 1), x = (4p(1 - p))^(1/4), on [0.28, 1], in powers of x - 0.75
TWS_TABLE float tws_rough_terms[10] = {
    0x1.a5b586p+0f,  -0x1.e0b2b4p+0f, 0x1.616a86p+0f,  -0x1.93dae2p-1f, 0x1.d13956p-2f,
    -0x1.08452ep-1f, 0x1.351c7cp+0f,  -0x1.9fd5e4p-4f, -0x1.3a49fap+1f, -0x1.2f07ecp+3f};

#endif

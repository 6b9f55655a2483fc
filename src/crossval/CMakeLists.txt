add_library(twinstream_crossval STATIC algebra.c cases.c draws.c embeddings.c fits.c generators.c grids.c markov.c models.c
            predictions.c run.c spatial.c surveys.c verdict.c)
twinstream_add_kernels(twinstream_crossval ridge.c)
twinstream_embed(twinstream_crossval crossval_ridge_source ridge.c)
twinstream_embed(twinstream_crossval crossval_digests digests.txt)
target_include_directories(twinstream_crossval PUBLIC .. PRIVATE
  "${PROJECT_SOURCE_DIR}/include" "${PROJECT_BINARY_DIR}/include")

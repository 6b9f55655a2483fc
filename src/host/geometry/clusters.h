// Clusters: groups of points, such as boreholes or transects, whose nearest neighbours all lie in
// their own group. A nearest-neighbour method then misses what one group tells of the next.
#ifndef TWS_HOST_GEOMETRY_CLUSTERS_H
#define TWS_HOST_GEOMETRY_CLUSTERS_H

#include "kd_tree.h"

// Finds how many clusters there are, when each point of the tree is linked with its `links` nearest
// points. The result is 0 unless most points lie in small clusters, and the typical cluster has
// another within `reach`. With `with_lines`, a large cluster counts too if it is a straight line.
// Such lines harm a map between them, and hardly harm a fit.
tws_status tws_count_clusters(tws_call *call, const tws_tree *tree, int32_t links, double reach,
                              bool with_lines, int64_t *clusters);

#endif

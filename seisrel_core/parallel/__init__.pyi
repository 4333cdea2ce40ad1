from .cluster import cluster_executor as cluster_executor
from .ensemble import map_records as map_records
from .threads import share_out as share_out
from .threads import thread_count as thread_count

# The nodes of a linked route, and their labels, which labels.h explains.

from libc.stdint cimport int32_t, uint32_t

from routingmo._kernels.core.instance cimport rm_instance


cdef extern from "labels.h" nogil:
    ctypedef struct rm_label:
        int32_t entry, exit, ahead, behind

    ctypedef struct rm_node:
        int32_t previous, next, route, step, id, modes, trip
        uint32_t edition
        rm_label* labels

    ctypedef struct rm_nodes:
        char* first
        int shift

    rm_node* rm_node_at(rm_nodes nodes, int32_t id)
    int rm_label_ahead(const rm_instance* instance, const rm_node* before, rm_node* node)
    int rm_label_behind(const rm_instance* instance, rm_node* node, const rm_node* after)
    int rm_price_gaps(
        const rm_instance* instance, rm_nodes nodes, const rm_node* visit, const int32_t* gaps, int count,
        int32_t* changes,
    )
    int32_t rm_price_pair(
        const rm_instance* instance, const rm_node* before, rm_node* one, rm_node* other, const rm_node* after
    )

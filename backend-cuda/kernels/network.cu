// A graph or a hypergraph, as all traversals see it.

// The bits of a double that is positive infinity.
#define INFINITE 0x7ff0000000000000ull

enum Shape { UNDIRECTED, DIRECTED, BIPARTITE };

// `Network` in kernels/traversal/mod.rs. In a hypergraph `out` leads from vertices to hyperedges and `in` back.
//
// In a graph a node is a vertex. In a hypergraph the even nodes are the vertices, and the odd ones the hyperedges.
struct Network {
    Rows out;
    Rows in;
    u32 shape;
    u32 unused;

    __device__ u32 bipartite() const { return shape == BIPARTITE; }
    __device__ bool is_hyperedge(u32 node) const { return node & bipartite(); }
    __device__ u32 slot(u32 node) const { return node >> bipartite(); }
    __device__ u32 vertex_node(u32 vertex) const { return vertex << bipartite(); }
    __device__ Rows leaving(u32 node) const { return is_hyperedge(node) ? in : out; }
    __device__ Rows entering(u32 node) const { return bipartite() && node % 2 == 0 ? out : in; }
    __device__ u64 units_leaving(u32 node) const { return units_for(leaving(node).span(slot(node))); }

    // Calls `visit(cell, node)` for a piece's share of the arcs that leave or enter a node, which lie in `rows`.
    template <class Visit> __device__ void each_arc(const Rows &rows, u32 node, const Piece &piece, Visit visit) const {
        each_item(rows, slot(node), piece,
                  [&](u64 cell, u32 item) { visit(cell, bipartite() ? 2 * item + (~node & 1) : item); });
    }

    // The edges of a vertex in both directions, or its hyperedges.
    __device__ u32 degree(u32 vertex) const { return out.length[vertex] + (shape == DIRECTED ? in.length[vertex] : 0); }

    // Calls `visit(list)` for a piece's share of those, with a list of the edge's vertices that may lack this one.
    template <class Visit> __device__ void each_edge(u32 vertex, const Piece &piece, Visit visit) const {
        for (u32 way = 0; way <= (shape == DIRECTED); way++) {
            Rows rows = way ? in : out;
            each_item(rows, vertex, piece,
                      [&](u64 cell, u32 item) { visit(bipartite() ? in[item] : List{rows.cells + cell, 1}); });
        }
    }
};

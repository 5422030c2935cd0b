package ordering

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// None stands for no vertex.
const None = -1

// Graph is an undirected graph without loops, in compressed rows.
type Graph struct {
	start, index []int32
}

// Len returns the number of vertices.
func (g *Graph) Len() int { return len(g.start) - 1 }

// Edges counts each edge from both ends.
func (g *Graph) Edges() int { return len(g.index) }

// Neighbours returns the vertices that v is joined to.
func (g *Graph) Neighbours(v int32) []int32 { return g.index[g.start[v]:g.start[v+1]] }

// MaxEntries is the most that a pattern may have, for its graph and the lists of a
// minimum degree ordering to be indexed by 32 bits.
const MaxEntries = math.MaxInt32 / 4

// NewGraph returns the graph of A + A'.
func NewGraph(a linear.Pattern) *Graph {
	g, symmetric := offDiagonal(a)
	if symmetric {
		return g
	}
	return g.union(g.reversed())
}

// offDiagonal returns the directed graph of A.
func offDiagonal(a linear.Pattern) (g *Graph, symmetric bool) {
	n := a.Rows
	g = &Graph{start: make([]int32, n+1), index: make([]int32, 0, len(a.Index))}
	// In a symmetric pattern, row i's mirror images are the next unmatched entries of their rows.
	unmatched, symmetric := make([]int32, n), true
	for i := range int32(n) {
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			if j < i {
				next := unmatched[j]
				symmetric = symmetric && next < g.start[j+1] && g.index[next] == i
				unmatched[j]++
				unmatched[i]++
			}
			if j != i {
				g.index = append(g.index, j)
			}
		}
		unmatched[i] += g.start[i]
		g.start[i+1] = int32(len(g.index))
	}
	return g, symmetric && slices.Equal(unmatched, g.start[1:])
}

// reversed turns each edge of a directed graph round. Its lists are increasing.
func (g *Graph) reversed() *Graph {
	start, index := make([]int32, g.Len()+2), make([]int32, len(g.index))
	for _, j := range g.index {
		start[j+2]++
	}
	for j := range g.Len() {
		start[j+2] += start[j+1]
	}
	for i := range int32(g.Len()) {
		for _, j := range g.Neighbours(i) {
			index[start[j+1]] = i
			start[j+1]++
		}
	}
	return &Graph{start[:g.Len()+1], index}
}

// union merges the increasing lists of two graphs.
func (g *Graph) union(other *Graph) *Graph {
	sum := &Graph{start: make([]int32, len(g.start)), index: make([]int32, 0, 2*len(g.index))}
	for i := range int32(g.Len()) {
		b := other.Neighbours(i)
		for _, j := range g.Neighbours(i) {
			for ; len(b) > 0 && b[0] <= j; b = b[1:] {
				if b[0] < j {
					sum.index = append(sum.index, b[0])
				}
			}
			sum.index = append(sum.index, j)
		}
		sum.index = append(sum.index, b...)
		sum.start[i+1] = int32(len(sum.index))
	}
	return sum
}

// subgraph returns the graph on some vertices, numbered in their order. It sets their
// entries of local, which must be None for their other neighbours.
func (g *Graph) subgraph(vertices, local []int32) *Graph {
	edges := 0
	for k, v := range vertices {
		local[v] = int32(k)
		edges += len(g.Neighbours(v))
	}
	part := &Graph{start: make([]int32, len(vertices)+1), index: make([]int32, 0, edges)}
	for k, v := range vertices {
		for _, u := range g.Neighbours(v) {
			if local[u] != None {
				part.index = append(part.index, local[u])
			}
		}
		part.start[k+1] = int32(len(part.index))
	}
	return part
}

func nones(n int) []int32 { return slices.Repeat([]int32{None}, n) }

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// Inverse returns the inverse of a permutation.
func Inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

// lookUp replaces each index by that entry of a table.
func lookUp(indices, table []int32) []int32 {
	for k, i := range indices {
		indices[k] = table[i]
	}
	return indices
}

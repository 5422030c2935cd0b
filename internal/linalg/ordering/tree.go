package ordering

import "context"

// Tree is the elimination tree of a graph. Its nodes are the columns of the factor,
// and each subtree is a range of them that ends with its root.
type Tree struct {
	Order, Place []int32 // the vertex of each column, and the reverse
	Parent       []int32 // the first row below the diagonal, or None
	Below        []int32 // how many entries are below the diagonal
}

// checkEvery is how many vertices a linear pass visits between two looks at its context.
const checkEvery = 1 << 10

// NewTree returns the tree for an order of elimination. It takes time nearly linear in
// the edges, whatever the size of the factor. The order is rearranged to an equivalent one.
func NewTree(ctx context.Context, g *Graph, order []int32) (*Tree, error) {
	n := g.Len()
	place, parent, ancestor := Inverse(order), nones(n), nones(n)
	for k := range int32(n) { // Liu, "The role of elimination trees in sparse factorization" (1990).
		if k%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, v := range g.Neighbours(order[k]) {
			for j := place[v]; j < k; {
				next := ancestor[j]
				if ancestor[j] = k; next == None {
					parent[j] = k
					break
				}
				j = next
			}
		}
	}
	post := Postorder(parent)
	t := &Tree{Order: make([]int32, n), Place: lookUp(place, post), Parent: ancestor, Below: parent}
	for j, k := range post {
		t.Order[k], t.Parent[k] = order[j], None
		if parent[j] != None {
			t.Parent[k] = post[parent[j]]
		}
	}
	return t, t.count(ctx, g)
}

// Postorder numbers a forest so that each subtree is a range that ends with its root.
// Parents must come after their children already. Siblings keep their order.
func Postorder(parent []int32) []int32 {
	post, room := make([]int32, len(parent)), make([]int32, len(parent))
	for j, p := range parent {
		if room[j]++; p != None {
			room[p] += room[j]
		}
	}
	// Once a node is numbered, its room turns from its size to where its free range ends.
	roots := int32(len(parent))
	for j := len(parent) - 1; j >= 0; j-- {
		end := &roots
		if parent[j] != None {
			end = &room[parent[j]]
		}
		post[j] = *end - 1
		*end -= room[j]
		room[j] = post[j]
	}
	return post
}

// count finds the column counts, after Gilbert, Ng and Peyton (1994). The columns that
// have row i are a union of paths up to i. Mark +1 where each path starts, and -1 at i
// and where it meets the one before: a column's count is the sum over its subtree.
func (t *Tree) count(ctx context.Context, g *Graph) error {
	n := g.Len()
	marks, previous, open := t.Below, nones(n), identity(n)
	clear(marks)
	for j := range int32(n) {
		if j%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for _, v := range g.Neighbours(t.Order[j]) {
			i := t.Place[v]
			if i < j {
				continue
			}
			meeting := i
			if previous[i] != None {
				meeting = root(open, previous[i])
			}
			marks[j]++
			marks[meeting]--
			previous[i] = j
		}
		if p := t.Parent[j]; p != None {
			open[j] = p
			marks[p] += marks[j]
		}
	}
	return nil
}

// root follows links to the node that is its own, and halves the path.
func root(link []int32, j int32) int32 {
	for link[j] != j {
		link[j] = link[link[j]]
		j = link[j]
	}
	return j
}

// Size returns the entries below the diagonal of a symmetric factor, and the
// multiplications that it takes.
func (t *Tree) Size() (entries, multiplications float64) {
	for _, below := range t.Below {
		c := float64(below)
		entries += c
		multiplications += c * (c + 1) / 2
	}
	return entries, multiplications
}

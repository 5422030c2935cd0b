package ordering

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// graphOf joins the pairs that a function lists, each in one direction only.
func graphOf(n int, list func(join func(i, j int))) *Graph {
	var rows, cols []int
	list(func(i, j int) { rows, cols = append(rows, i), append(cols, j) })
	a, _ := linear.NewSparse(n, n, rows, cols, slices.Repeat([]float64{1}, len(rows)))
	pattern, _ := a.Pattern()
	return NewGraph(pattern)
}

// mesh is a cube whose points are joined to those at the given offsets, numbered at random.
func mesh(side int, offsets ...[3]int) *Graph {
	depth := 1
	if slices.ContainsFunc(offsets, func(o [3]int) bool { return o[2] != 0 }) {
		depth = side
	}
	n := side * side * depth
	name := seeded(1).Perm(n)
	return graphOf(n, func(join func(i, j int)) {
		for i := range n {
			for _, o := range offsets {
				if x, y, z := i%side+o[0], i/side%side+o[1], i/side/side+o[2]; min(x, y, z) >= 0 && max(x, y) < side && z < depth {
					join(name[i], name[x+side*(y+side*z)])
				}
			}
		}
	})
}

// motley is a union of random edges, hubs, bipartite blocks and paths.
func motley(random *rand.Rand, n int) *Graph {
	return graphOf(n, func(join func(i, j int)) {
		for range random.IntN(5) {
			first, count := random.IntN(n), random.IntN(n)
			switch random.IntN(4) {
			case 0:
				for range count {
					join(random.IntN(n), random.IntN(n))
				}
			case 1:
				for range count {
					join((first+random.IntN(3))%n, random.IntN(n))
				}
			case 2:
				for range min(count*count/4, 5000) {
					join((first+random.IntN(count)/8)%n, random.IntN(count))
				}
			default:
				for k := range count {
					join((first+k)%n, (first+k+1)%n)
				}
			}
		}
	})
}

func requirePermutation(t *testing.T, order []int32, n int) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(order)), identity(n)) {
		t.Fatalf("not a permutation of %d: %v", n, order)
	}
}

func TestTreeIsThatOfElimination(t *testing.T) {
	for seed := range 150 {
		random, n := seeded(seed), 1+seed/2
		g, order := motley(random, n), identity(n)
		random.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
		tree, _ := NewTree(t.Context(), g, order)
		given, rearranged := eliminate(g, order), eliminate(g, tree.Order)
		for k, v := range tree.Order {
			below, parent := rearranged[v], int32(None)
			if len(below) > 0 {
				parent = tree.Place[below[0]]
			}
			if tree.Place[v] != int32(k) || int(tree.Below[k]) != len(below) || len(given[v]) != len(below) || tree.Parent[k] != parent {
				t.Fatalf("seed %d, column %d: %d below and parent %d, want %v", seed, k, tree.Below[k], tree.Parent[k], below)
			}
		}
	}
}

// eliminate returns the neighbours that each vertex has left at its turn, in order.
func eliminate(g *Graph, order []int32) [][]int32 {
	joined, later := make([][]bool, g.Len()), make([][]int32, g.Len())
	for _, v := range order {
		joined[v] = make([]bool, g.Len())
		for _, u := range g.Neighbours(v) {
			joined[v][u] = true
		}
	}
	for k, v := range order {
		later[v] = slices.DeleteFunc(slices.Clone(order[k+1:]), func(u int32) bool { return !joined[v][u] })
		for _, a := range later[v] {
			for _, b := range later[v] {
				joined[a][b] = true
			}
		}
	}
	return later
}

func TestAnyGraphIsOrdered(t *testing.T) {
	bipartite := graphOf(900, func(join func(i, j int)) {
		for k := range 450 * 450 {
			join(k/450, 450+k%450)
		}
	})
	graphs := []*Graph{bipartite, {start: []int32{0}}}
	for seed := range 120 {
		graphs = append(graphs, motley(seeded(seed), 1+seed*seed/8))
	}
	for _, g := range graphs {
		byDegree, err1 := new(quotient).minimumDegree(t.Context(), g, g.Len(), math.Inf(1))
		byDissection, err2 := dissect(t.Context(), g, math.Inf(1))
		tree, err3 := FillReducing(t.Context(), g, math.Inf(1))
		if err := errors.Join(err1, err2, err3); err != nil {
			t.Fatal(err)
		}
		for _, order := range [][]int32{byDegree, byDissection, tree.Order} {
			requirePermutation(t, order, g.Len())
		}
	}
}

func TestCutsSeparate(t *testing.T) {
	for seed := range 60 {
		g, s := &weighted{Graph: motley(seeded(seed), 50+20*seed)}, new(separator)
		for _, c := range []*cut{s.byLevels(t.Context(), g, 0, math.Inf(1)), s.multilevel(t.Context(), g)} {
			var weight [3]int32
			for v, side := range c.side {
				weight[side]++
				if side == 0 && slices.ContainsFunc(g.Neighbours(int32(v)), func(u int32) bool { return c.side[u] == 1 }) {
					t.Fatalf("seed %d: vertex %d touches the other part", seed, v)
				}
			}
			if weight != c.weight && !math.IsInf(c.score(), 1) {
				t.Fatalf("seed %d: weights %v, want %v", seed, c.weight, weight)
			}
		}
	}
}

func TestFill(t *testing.T) {
	const k = 250
	forest := graphOf(5000, func(join func(i, j int)) {
		for i := 10; i < 5000; i++ {
			join(i, seeded(i).IntN(i))
		}
	})
	transport := graphOf(k*k+2*k, func(join func(i, j int)) {
		for arc := range k * k {
			join(arc/k, 2*k+arc)
			join(k+arc%k, 2*k+arc)
		}
	})
	for name, c := range map[string]struct {
		graph *Graph
		most  float64
	}{
		"a forest has none":           {forest, 4990},
		"arcs, sources and sinks":     {transport, 3.5 * k * k},
		"below George's for a square": {mesh(100, [3]int{1, 0}, [3]int{0, 1}, [3]int{1, 1}, [3]int{1, -1}), 7.75 * 1e4 * math.Log2(100)},
		"a sixth of a cube's band":    {mesh(24, [3]int{1, 0}, [3]int{0, 1}, [3]int{0, 0, 1}), math.Pow(24, 5) / 6},
	} {
		tree, err := FillReducing(t.Context(), c.graph, math.Inf(1))
		if err != nil {
			t.Fatal(err)
		}
		if entries, _ := tree.Size(); entries > c.most {
			t.Errorf("%s: %g entries, want at most %g", name, entries, c.most)
		}
	}
}

func TestMatchingHasTheLargestProduct(t *testing.T) {
	for seed := range 300 {
		random, n := seeded(seed), 1+seed%6
		var rows, cols []int
		var values []float64
		for range n + random.IntN(n*n) {
			rows, cols = append(rows, random.IntN(n)), append(cols, random.IntN(n))
			values = append(values, math.Ldexp(float64(random.IntN(5)-2), random.IntN(1+seed/10)))
		}
		a, _ := linear.NewSparse(n, n, rows, cols, values)
		product := func(row func(j int) int) float64 {
			p := 1.0
			for j := range n {
				p *= math.Abs(a.At(row(j), j))
			}
			return p
		}
		want := 0.0
		for _, p := range combin.Permutations(n, n) {
			want = max(want, product(func(j int) int { return p[j] }))
		}
		pattern, entries := a.Pattern()
		m, err := Match(t.Context(), pattern, entries)
		if err != nil || (m == nil) != (want == 0) {
			t.Fatalf("seed %d: %v, %v, for a largest product of %g", seed, m, err, want)
		}
		if m == nil {
			continue
		}
		requirePermutation(t, m.Row, n)
		if got := product(func(j int) int { return int(m.Row[j]) }); got < want*(1-1e-12) {
			t.Errorf("seed %d: product %g, want %g", seed, got, want)
		}
		matched := Inverse(m.Row)
		a.DoNonZero(func(i, j int, value float64) {
			if k := int(matched[i]); math.Abs(value)*m.Scales[j] > 2*math.Abs(a.At(i, k))*m.Scales[k] {
				t.Errorf("seed %d: the scaled entry %d, %d is too large", seed, i, j)
			}
		})
	}
}

package presolve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Each reduction is applied alone to small random programs. Gonum's simplex method
// answers the reduced program, and the answer that comes back is verified on the original.

// reductions has, for each, how to apply it and how to give it more to do.
var reductions = map[string]struct {
	apply func(*reducer)
	plant func(*sample)
}{
	"fixed column": {eachColumn(func(r *reducer, j int) {
		if r.columns.lower[j] == r.columns.upper[j] {
			r.fix(j, r.columns.lower[j])
		}
	}), nil},
	"singleton row": {eachRow(func(r *reducer, i int) {
		if r.rows.count[i] == 1 {
			r.foldSingletonRow(i)
		}
	}), nil},
	"forcing row":      {eachRow(func(r *reducer, i int) { r.removeForcingRow(i) }), (*sample).force},
	"redundant row":    {eachRow((*reducer).removeRedundantSides), nil},
	"dual fixing":      {eachColumn((*reducer).fixUnlockedColumn), nil},
	"doubleton row":    {(*reducer).substituteDoubletons, nil},
	"duplicate row":    {(*reducer).mergeDuplicateRows, (*sample).repeatRow},
	"duplicate column": {(*reducer).mergeDuplicateColumns, (*sample).repeatColumn},
	"dominated column": {(*reducer).fixDominatedColumns, nil},
	"free column":      {(*reducer).substituteFreeColumns, nil},
	"slack column":     {(*reducer).removeSlacks, nil},
	"tightening":       {(*reducer).tightenBounds, (*sample).loosen},
	"all together": {(*reducer).reduce, func(s *sample) {
		s.repeatRow()
		s.repeatColumn()
	}},
}

func eachRow(apply func(*reducer, int)) func(*reducer) {
	return func(r *reducer) {
		for i := range r.each(&r.rows) {
			apply(r, i)
		}
	}
}

func eachColumn(apply func(*reducer, int)) func(*reducer) {
	return func(r *reducer) {
		for j := range r.each(&r.columns) {
			apply(r, j)
		}
	}
}

func TestWayBack(t *testing.T) {
	for name, reduction := range reductions {
		t.Run(name, func(t *testing.T) {
			outcomes := map[string]int{}
			for seed := range uint64(400) {
				p := newSample(seed, reduction.plant)
				r := newReducer(t.Context(), p, slices.Repeat([]float64{1e-7}, len(p.RowLower)), Full)
				reduction.apply(r)
				if len(r.steps) == 0 && r.size == len(p.RowLower)+len(p.Cost) && r.active() {
					continue
				}
				outcome, fault := carryBack(p, r.finish())
				if outcomes[outcome]++; fault != "" {
					t.Fatalf("seed %d, %s: %s\n%v\n%+v", seed, outcome, fault, mat.Formatted(p.A), p)
				}
			}
			if outcomes["optimal"] < 10 || outcomes["infeasible"] == 0 || outcomes["unbounded"] == 0 {
				t.Errorf("too few cases: %v", outcomes)
			}
		})
	}
}

func TestEndedContextLeavesAValidProgram(t *testing.T) {
	const n = 200_000 // a chain in which each row frees the one before it
	p := Program{
		A: linear.Assemble(n, n, func(visit func(i, j int, value float64)) {
			for i := range n {
				visit(i, i, 2)
				visit(i, min(i+1, n-1), -1)
			}
		}),
		Q: linear.Zero(n, n), Cost: make([]float64, n), Lower: make([]float64, n), Upper: slices.Repeat([]float64{9}, n),
		RowLower: slices.Repeat([]float64{1}, n), RowUpper: slices.Repeat([]float64{1}, n),
	}
	ctx, cancel := context.WithCancel(t.Context())
	if whole := Reduce(ctx, p, make([]float64, n), Full); len(whole.Cost) > 0 {
		t.Errorf("%d columns are left", len(whole.Cost))
	}
	cancel()
	r := Reduce(ctx, p, make([]float64, n), Full)
	x, y := make([]float64, n), make([]float64, n)
	r.Expand(x, y, slices.Repeat([]float64{1}, len(r.Cost)), make([]float64, len(r.RowLower)))
	if len(r.Cost) < n/2 || floats.Min(x) != 1 || floats.Max(x) != 1 {
		t.Errorf("%d columns are left, and x is within [%g, %g]", len(r.Cost), floats.Min(x), floats.Max(x))
	}
}

// sample is a program of small whole numbers, most often feasible at x.
type sample struct {
	*rand.Rand
	a               *mat.Dense
	x, cost         []float64
	lower, upper    []float64
	forced, forcing float64 // the bound of the first row, and which one
}

func (s *sample) whole(reach int) float64 { return float64(s.IntN(2*reach+1) - reach) }

func (s *sample) around(v float64) (lower, upper float64) {
	room := func() float64 { return [...]float64{0, 0, 1, 3, inf, inf}[s.IntN(6)] }
	return v - room(), v + room()
}

func newSample(seed uint64, plant func(*sample)) Program {
	s := &sample{Rand: rand.New(rand.NewPCG(seed, 0))}
	m, n := 2+s.IntN(5), 2+s.IntN(6)
	s.a = mat.NewDense(m, n, nil)
	s.a.Apply(func(int, int, float64) float64 { return s.whole(4) * float64(s.IntN(2)) }, s.a)
	for range n {
		x := s.whole(3)
		lower, upper := s.around(x)
		s.x, s.cost, s.lower, s.upper = append(s.x, x), append(s.cost, s.whole(3)), append(s.lower, lower), append(s.upper, upper)
	}
	if plant != nil {
		plant(s)
	}
	p := Program{A: sparse(s.a), Q: linear.Zero(n, n), Cost: s.cost, Lower: s.lower, Upper: s.upper}
	for i := range m {
		v := floats.Dot(s.a.RawRowView(i), s.x) + s.whole(9)*float64(s.IntN(10)/9)
		lower, upper := s.around(v)
		if i == 0 && s.forcing != 0 {
			lower, upper = s.forced, s.forced+s.forcing*float64(s.IntN(2))
		} else if s.IntN(4) == 0 {
			lower, upper = v, v
		}
		p.RowLower, p.RowUpper = append(p.RowLower, min(lower, upper)), append(p.RowUpper, max(lower, upper))
	}
	return p
}

func sparse(a *mat.Dense) *linear.Sparse {
	matrix, err := linear.From(a)
	if err != nil {
		panic(err)
	}
	return linear.SparseOf(matrix)
}

func (s *sample) force() {
	s.forcing, s.forced = float64(2*s.IntN(2)-1), floats.Dot(s.a.RawRowView(0), s.x)
	for j, entry := range s.a.RawRowView(0) {
		if s.forcing*entry > 0 {
			s.upper[j] = s.x[j]
		} else if entry != 0 {
			s.lower[j] = s.x[j]
		}
	}
}

func (s *sample) repeatRow() { floats.ScaleTo(s.a.RawRowView(1), s.whole(3), s.a.RawRowView(0)) }

func (s *sample) repeatColumn() {
	column, ratio := mat.Col(nil, 0, s.a), s.whole(3)
	floats.Scale(ratio, column)
	s.a.SetCol(1, column)
	s.cost[1] = ratio*s.cost[0] + s.whole(1)
}

func (s *sample) loosen() { s.lower[0], s.upper[0] = s.x[0], 1e4 }

// carryBack answers the reduced program, and says what is wrong with that answer once
// it is expanded.
func carryBack(p Program, r *Reduction) (outcome, fault string) {
	x, y := make([]float64, len(p.Cost)), make([]float64, len(p.RowLower))
	switch {
	case r.Farkas != nil:
		return "infeasible", farkasFault(p, r.Farkas)
	case r.Ray != nil:
		return "unbounded", rayFault(p, r.Ray)
	}
	if farkas := bestDuals(r.Program, 0); dualValue(r.Program, farkas, 0) > slack {
		r.ExpandFarkas(y, farkas)
		return "infeasible", farkasFault(p, y)
	}
	if ray := bestColumns(r.Program, 0); floats.Dot(r.Cost, ray) < -slack {
		r.ExpandRay(x, ray)
		return "unbounded", rayFault(p, x)
	}
	reducedX := bestColumns(r.Program, 1)
	r.Expand(x, y, reducedX, bestDuals(r.Program, 1))
	switch againX, _ := r.Restrict(x, y); {
	case !feasible(p, x, 1):
		fault = "the columns are infeasible"
	case !(math.Abs(floats.Dot(p.Cost, x)-dualValue(p, y, 1)) < slack):
		fault = "there is a duality gap"
	case !floats.EqualApprox(againX, reducedX, slack):
		fault = "Restrict does not undo Expand"
	}
	return "optimal", fault
}

const slack = 1e-6

func farkasFault(p Program, y []float64) string {
	if !(dualValue(p, y, 0) > slack) {
		return "the certificate proves nothing"
	}
	return ""
}

func rayFault(p Program, d []float64) string {
	if !feasible(p, d, 0) || !(floats.Dot(p.Cost, d) < -slack) {
		return "the ray is blocked or does not improve"
	}
	return ""
}

// constraints returns all finite bounds as g'x >= h, with h times the weight, and the
// row of each with its sign.
func constraints(p Program, weight float64) (g [][]float64, h []float64, rows []int, signs []float64) {
	m, n := len(p.RowLower), len(p.Cost)
	lower, upper := slices.Concat(p.RowLower, p.Lower), slices.Concat(p.RowUpper, p.Upper)
	for i := range m + n {
		for k, bound := range [...]float64{lower[i], upper[i]} {
			if math.IsInf(bound, 0) {
				continue
			}
			sign, row := float64(1-2*k), make([]float64, n)
			if i < m {
				floats.Scale(sign, mat.Row(row, i, p.A))
			} else {
				row[i-m] = sign
			}
			g, h, rows, signs = append(g, row), append(h, weight*sign*bound), append(rows, i), append(signs, sign)
		}
	}
	return g, h, rows, signs
}

func feasible(p Program, x []float64, weight float64) bool {
	g, h, _, _ := constraints(p, weight)
	for k, row := range g {
		if !(floats.Dot(row, x) >= h[k]-slack) {
			return false
		}
	}
	return true
}

// dualValue returns the least of the Lagrangian, with the cost times the weight.
func dualValue(p Program, y []float64, weight float64) (value float64) {
	z := floats.ScaleTo(make([]float64, len(p.Cost)), weight, p.Cost)
	p.A.DoNonZero(func(i, j int, entry float64) { z[j] -= entry * y[i] })
	lower, upper := slices.Concat(p.RowLower, p.Lower), slices.Concat(p.RowUpper, p.Upper)
	for k, multiplier := range slices.Concat(y, z) {
		if math.Abs(multiplier) > 1e-9 {
			value += min(multiplier*lower[k], multiplier*upper[k])
		}
	}
	return value
}

// bestColumns solves the program, or at weight 0 finds its best ray within a unit box.
func bestColumns(p Program, weight float64) []float64 {
	g, h, _, _ := constraints(p, weight)
	n := len(p.Cost)
	for k, row := range g {
		g[k] = slices.Concat(row, floats.ScaleTo(make([]float64, n), -1, row))
	}
	parts := minimize(slices.Concat(p.Cost, floats.ScaleTo(make([]float64, n), -1, p.Cost)), g, h, weight)
	return floats.SubTo(make([]float64, n), parts[:n], parts[n:])
}

// bestDuals solves the dual program, or at weight 0 finds its best ray.
func bestDuals(p Program, weight float64) []float64 {
	g, h, rows, signs := constraints(p, 1)
	var transposed [][]float64
	var sides []float64
	for j, c := range p.Cost {
		for _, sign := range [...]float64{1, -1} {
			column := make([]float64, len(g))
			for k, row := range g {
				column[k] = sign * row[j]
			}
			transposed, sides = append(transposed, column), append(sides, sign*weight*c)
		}
	}
	floats.Scale(-1, h)
	y := make([]float64, len(p.RowLower))
	for k, multiplier := range minimize(h, transposed, sides, weight) {
		if rows[k] < len(y) {
			y[rows[k]] += signs[k] * multiplier
		}
	}
	return y
}

// minimize returns the v >= 0 of least c'v with g v >= h, and with a sum of at most 1 if
// the weight is 0. A tiny random slack keeps the simplex method from cycling.
func minimize(c []float64, g [][]float64, h []float64, weight float64) []float64 {
	n, random := len(c), rand.New(rand.NewPCG(1, 1))
	g, h = append(g, slices.Repeat([]float64{-1}, n)), append(h, -1-1e6*weight)
	a := mat.NewDense(len(g), n+len(g), nil)
	for k, row := range g {
		copy(a.RawRowView(k), row)
		a.Set(k, n+k, -1)
		h[k] -= 1e-11 * (1 + random.Float64())
	}
	_, v, err := lp.Simplex(append(slices.Clone(c), make([]float64, len(g))...), a, h, 1e-10, nil)
	if err != nil {
		panic(err)
	}
	return v[:n]
}

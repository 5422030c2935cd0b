package presolve

import "math"

// step is one reduction. undo makes an answer to the program after it into one to the
// program before it.
type step interface{ undo(p *point) }

// changer is a step that changes the meaning of a column or a row that stays. redo
// does the same to columns x and duals y.
type changer interface{ redo(x, y []float64) }

// point is an answer on its way back: columns x, row duals y and reduced costs z. All
// are under their original indices, and x and y are zero until restored.
//
// A certificate is an answer to the program with every cost and finite bound set to
// zero, so the same steps serve for it: x is then a ray, and y a Farkas certificate.
type point struct {
	x, y, z []float64
	weight  float64 // of costs and bounds: 1, or 0 for a certificate

	program            Program
	scratchX, scratchY []float64
}

func newPoint(p Program) point {
	m, n := p.A.Dims()
	return point{z: make([]float64, n), program: p, scratchX: make([]float64, n), scratchY: make([]float64, m)}
}

// blank clears the point and has it write into x and y, of which one may be nil.
func (p *point) blank(x, y []float64, weight float64) *point {
	if x == nil {
		x = p.scratchX
	}
	if y == nil {
		y = p.scratchY
	}
	p.x, p.y, p.weight = x, y, weight
	clear(x)
	clear(y)
	clear(p.z)
	return p
}

// undo takes back the steps, and then moves x into its bounds.
func (p *point) undo(steps []step) {
	for k := len(steps) - 1; k >= 0; k-- {
		steps[k].undo(p)
	}
	for j, x := range p.x {
		p.x[j] = p.bounds(interval{p.program.Lower[j], p.program.Upper[j]}).nearest(x)
	}
}

// bounds returns an interval as it binds this point.
func (p *point) bounds(v interval) interval {
	if p.weight == 0 && finite(v.lower) {
		v.lower = 0
	}
	if p.weight == 0 && finite(v.upper) {
		v.upper = 0
	}
	return v
}

// raiseDual adds to the dual of row i, which has the given entries.
func (p *point) raiseDual(i int, row vector, by float64) {
	p.y[i] += by
	for k, j := range row.index {
		z := p.z[j] - by*row.values[k]
		if math.Abs(z) <= rounding*math.Abs(p.z[j]) {
			z = 0
		}
		p.z[j] = z
	}
}

// Expand sets x and y to the original program's columns and duals, given those of the
// reduced one. The columns meet their bounds, and no dual presses on an absent one.
func (r *Reduction) Expand(x, y, reducedX, reducedY []float64) {
	r.expand(r.point.blank(x, y, 1), reducedX, reducedY)
}

// ExpandRay sets d to the original program's ray, given the reduced one's.
func (r *Reduction) ExpandRay(d, reduced []float64) {
	r.expand(r.point.blank(d, nil, 0), reduced, nil)
}

// ExpandFarkas sets y to the original program's certificate, given the reduced one's.
func (r *Reduction) ExpandFarkas(y, reduced []float64) {
	r.expand(r.point.blank(nil, y, 0), nil, reduced)
}

func (r *Reduction) expand(p *point, x, y []float64) {
	for k, value := range x {
		p.x[r.columns[k]] = p.bounds(interval{r.Lower[k], r.Upper[k]}).nearest(value)
	}
	for k, dual := range y {
		if finite(interval{r.RowLower[k], r.RowUpper[k]}.pressed(dual)) {
			p.y[r.rows[k]] = dual
		}
	}
	for _, column := range r.watched {
		p.z[column.index] = column.reducedCost(p)
	}
	p.undo(r.steps)
	for i, dual := range p.y {
		if !finite(interval{r.original.RowLower[i], r.original.RowUpper[i]}.pressed(dual)) {
			p.y[i] = 0
		}
	}
}

// Restrict returns the reduced program's columns and duals for the original one's.
func (r *Reduction) Restrict(x, y []float64) (reducedX, reducedY []float64) {
	p := r.point.blank(nil, nil, 1)
	copy(p.x, x)
	copy(p.y, y)
	for _, s := range r.steps {
		if c, ok := s.(changer); ok {
			c.redo(p.x, p.y)
		}
	}
	return gather(p.x, r.columns), gather(p.y, r.rows)
}

// column is a column as it stood at some time.
type column struct {
	index   int
	cost    float64
	entries vector
}

func (r *reducer) snapshot(j int) column { return column{j, r.cost[j], r.columns.entries[j]} }

// reducedCost returns c + Qx - A'y in the column.
func (c *column) reducedCost(p *point) float64 {
	gradient := 0.0
	if p.weight != 0 {
		gradient = -rowOf(p.program.Q, c.index).remainder(-c.cost, p.x)
	}
	return c.entries.remainder(gradient, p.y)
}

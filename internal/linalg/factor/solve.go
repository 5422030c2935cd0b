package factor

import "github.com/extragrad/extragrad/internal/linalg/kernel"

// fewEntries of a front are applied in place, which costs less than gathering its variables.
const fewEntries = 32

// Solve substitutes forward in y, which is indexed by rows, and back in x, by columns.
// Without pivoting the two are one.
func (m *multifrontal) Solve(b []float64) {
	x, y := m.x, m.x
	if m.Kind == General {
		y = m.y
	}
	for k, variable := range m.order {
		y[k] = b[variable]
	}
	m.leaves.forward(y)
	for k := range m.fronts {
		m.fronts[k].forward(y, m.local)
	}
	for k := len(m.fronts) - 1; k >= 0; k-- {
		m.fronts[k].back(x, y, m.local)
	}
	m.leaves.back(x)
	for k, variable := range m.order {
		b[variable] = x[k]
	}
}

// forward solves with the front's columns of L.
func (f *front) forward(y, local []float64) {
	l := f.lower(f.pivots)
	if f.pivots <= 1 || f.pivots*f.size <= fewEntries {
		for k, i := range f.rows[:f.pivots] {
			rows, yk := f.rows[k+1:], y[i]
			column := l.Data[k*f.size+k+1:][:len(rows)]
			for at, i := range rows {
				y[i] -= column[at] * yk
			}
		}
		return
	}
	local = local[:len(f.rows)]
	for k, i := range f.rows {
		local[k] = y[i]
	}
	kernel.SubstituteForward(local, l)
	for k, i := range f.rows {
		y[i] = local[k]
	}
}

// back solves with the front's rows of DU.
func (f *front) back(x, y, local []float64) {
	u, d := f.upper(f.pivots), f.factors[:f.pivots]
	if f.pivots <= 1 || f.pivots*f.size <= fewEntries {
		for k := f.pivots - 1; k >= 0; k-- {
			cols, sum := f.cols[k+1:], y[f.rows[k]]/d[k]
			row := u.Data[k*f.size+k+1:][:len(cols)]
			for at, j := range cols {
				sum -= row[at] * x[j]
			}
			x[f.cols[k]] = sum
		}
		return
	}
	for k, i := range f.rows[:len(d)] {
		local[k] = y[i] / d[k]
	}
	known := local[f.pivots:f.size]
	for k, j := range f.cols[f.pivots:][:len(known)] {
		known[k] = x[j]
	}
	kernel.SubstituteBack(local, u)
	for k, j := range f.cols[:f.pivots] {
		x[j] = local[k]
	}
}

package factor

import "slices"

const (
	// shardEntries take some 30 microseconds to add.
	shardEntries = 50_000

	// Threads share the rows of a front in runs of that many, and look at the context between.
	rowRun = 16
)

// assemble sums a front, and the terms of its diagonal in the lane's vector.
func (m *multifrontal) assemble(l *lane, f *front) {
	a := &l.assembly
	*a = assembly{m: m, lane: l, front: f}
	a.run(f.size)
	delayed := f.summed - int(f.width)
	for _, e := range f.entries {
		data, at := m.row(f, delayed+int(e.row))
		data[at+delayed+int(e.col)] = m.values[e.source]
	}
	l.terms = slices.Grow(l.terms[:0], f.size)[:f.size]
	clear(l.terms)
	for k, variable := range m.order[f.first : f.first+f.width] {
		data, at := m.row(f, delayed+k)
		l.terms[k] = addShift(&data[at+delayed+k], m.shift, variable)
	}
	for c, next := f.child, int32(0); c != none; c = m.fronts[c].sibling {
		a.child = &m.fronts[c]
		if a.position = a.child.relative; delayed > 0 {
			l.position = l.position[:0]
			for range a.child.summed - a.child.pivots {
				l.position, next = append(l.position, next), next+1
			}
			for _, at := range a.child.relative {
				l.position = append(l.position, int32(delayed)+at)
			}
			a.position = l.position
		}
		a.run(len(a.position))
		if m.Kind != General {
			for k, terms := range a.child.terms() {
				l.terms[a.position[k]] += terms
			}
		}
	}
}

// assembly is the task of adding a child's update to a front or, without a child, of clearing it.
type assembly struct {
	m            *multifrontal
	lane         *lane
	front, child *front
	position     []int32 // in the front, of each row and column of the update
	rows, shards int
}

func (a *assembly) run(rows int) {
	a.rows, a.shards = rows, 1
	if f := a.front; a.child == nil && rows <= 4*rowRun {
		clear(f.factors[:f.summed*(1+f.size)])
		clear(f.update)
	} else if pool := a.lane.workspace.Pool; pool == nil || rows <= 4*rowRun {
		a.RunShard(0)
	} else {
		a.shards = pool.Shards(min(rows, 1<<15)*min(rows, 1<<15)/2, shardEntries)
		pool.Run(a.shards, a)
	}
}

func (a *assembly) RunShard(shard int) {
	for first := shard * rowRun; first < a.rows; first += a.shards * rowRun {
		if first > 0 && a.lane.workspace.Context.Err() != nil {
			return
		}
		if end := min(first+rowRun, a.rows); a.child == nil {
			a.clear(first, end)
		} else {
			a.add(first, end)
		}
	}
}

func (a *assembly) clear(first, end int) {
	for i := first; i < end; i++ {
		data, at := a.m.row(a.front, i)
		clear(data[at+a.m.firstColumn(i) : at+a.front.size])
	}
}

func (a *assembly) add(first, end int) {
	m, done := a.m, a.child.pivots
	for i := first; i < end; i++ {
		from, fromAt := m.row(a.child, done+i)
		to, toAt := m.row(a.front, int(a.position[i]))
		skip := m.firstColumn(i)
		scatterAdd(to, toAt, a.position[skip:], from[fromAt+done+skip:])
	}
}

// firstColumn is where the part of a row that counts begins.
func (m *multifrontal) firstColumn(row int) int {
	if m.symmetric {
		return row
	}
	return 0
}

func scatterAdd(dst []float64, offset int, position []int32, x []float64) {
	x = x[:len(position)]
	for k, j := range position {
		dst[offset+int(j)] += x[k]
	}
}

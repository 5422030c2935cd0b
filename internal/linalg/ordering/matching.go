package ordering

import (
	"context"
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// Matching assigns a row of a square matrix to each column.
type Matching struct {
	Row []int32

	// Scales are powers of two for the columns. With them, each matched entry is the
	// largest of its row to within a factor of two.
	Scales []float64
}

// widestScale keeps scaled entries far from overflow.
const widestScale = 200

// Match returns the matching with the largest product of magnitudes, or nil if each has
// a zero or the values are not finite. It is the assignment problem for the costs
// -log |a|, solved by shortest augmenting paths: Duff and Koster, "On algorithms for
// permuting large entries to the diagonal of a sparse matrix" (2001).
func Match(ctx context.Context, a linear.Pattern, values []float64) (*Matching, error) {
	n := a.Rows
	m := &assignment{
		Pattern: a, cost: make([]float64, len(values)), price: make([]float64, n), row: nones(n), entry: make([]int, n),
		distance: slices.Repeat([]float64{math.Inf(1)}, n), via: make([]step, n),
	}
	var unmatched []int32
	for i := range int32(n) {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for e := a.Start[i]; e < a.Start[i+1]; e++ {
			if m.cost[e] = -math.Log2(math.Abs(values[e])); !(m.cost[e] > math.Inf(-1)) {
				return nil, nil
			}
		}
		if !m.takeCheapest(i) {
			unmatched = append(unmatched, i)
		}
	}
	for _, i := range unmatched {
		if !m.augment(ctx, i) {
			return nil, ctx.Err()
		}
	}
	for j, price := range m.price {
		m.price[j] = math.Ldexp(1, -int(min(math.Round(price), widestScale)))
	}
	return &Matching{Row: m.row, Scales: m.price}, nil
}

// assignment keeps prices of the columns at which each matched row has its cheapest one.
type assignment struct {
	linear.Pattern
	cost, price []float64
	row         []int32 // of each column
	entry       []int   // of each matched row

	distance []float64 // of each column from the row being matched
	via      []step
	reached  []int32
	queue    heap[float64]
}

// step is the row, and its entry, by which a path comes to a column.
type step struct {
	row   int32
	entry int
}

// takeCheapest matches a row if one of its largest entries is in a free column. The
// diagonal comes first.
func (m *assignment) takeCheapest(i int32) bool {
	least, best := math.MaxFloat64, None
	for e := m.Start[i]; e < m.Start[i+1]; e++ {
		if m.cost[e] < least {
			least, best = m.cost[e], None
		}
		if j := m.Index[e]; m.cost[e] == least && m.row[j] == None && (best == None || j == i) {
			best = e
		}
	}
	if best != None {
		m.row[m.Index[best]], m.entry[i] = i, best
	}
	return best != None
}

// augment matches one more row, along the cheapest path to a free column (Dijkstra).
func (m *assignment) augment(ctx context.Context, first int32) bool {
	m.queue, m.reached = m.queue[:0], m.reached[:0]
	end, shortest := int32(None), math.Inf(1)
	for i, offset, floor, turns := first, 0.0, math.Inf(-1), 0; ; turns++ {
		for e := m.Start[i]; e < m.Start[i+1]; e++ {
			j := m.Index[e]
			// The floor keeps rounding from reopening a column that is done.
			if d := max(offset+m.cost[e]+m.price[j], floor); d < m.distance[j] && d < shortest {
				m.distance[j], m.via[j], m.reached = d, step{i, e}, append(m.reached, j)
				if m.row[j] == None {
					end, shortest = j, d
				} else {
					m.queue.push(d, j)
				}
			}
		}
		for len(m.queue) > 0 && m.queue[0].key > m.distance[m.queue[0].item] {
			m.queue.pop()
		}
		if len(m.queue) == 0 || m.queue[0].key >= shortest {
			break
		}
		if turns%checkEvery == 0 && ctx.Err() != nil {
			return false
		}
		j := m.queue.pop().item
		i, floor = m.row[j], m.distance[j]
		offset = floor - m.cost[m.entry[i]] - m.price[j]
	}
	if end == None {
		return false
	}
	for _, j := range m.reached {
		m.price[j] += max(shortest-m.distance[j], 0)
		m.distance[j] = math.Inf(1)
	}
	for j := end; ; {
		via := m.via[j]
		before := m.Index[m.entry[via.row]]
		m.row[j], m.entry[via.row] = via.row, via.entry
		if via.row == first {
			return true
		}
		j = before
	}
}

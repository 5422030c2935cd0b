package factor

import (
	"cmp"
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/dense"
)

const (
	// leastSharedWork takes some 0.2 ms, which repays waking a thread.
	leastSharedWork = 2e6

	// The search for a division of the tree ends at that many subtrees for each thread,
	// whose updates all wait at once, or that many splits.
	mostSubtrees, mostSplits = 32, 500

	// unsharedWork is about the part of a front's work that its threads cannot share.
	unsharedWork, unsharedPart = 1e6, 0.15
)

// lane is a series of fronts that one goroutine eliminates.
type lane struct {
	fronts []int32

	// A front's update waits on the stack for the parity of its depth. Its children's are
	// then on top of the other, and none is ever moved.
	stacks [2]stack

	workspace dense.Workspace
	assembly  assembly
	front     dense.Front
	rule      pivotRule
	terms     []float64
	position  []int32

	extra Cost // beyond the plan, for delayed pivots
	err   error
}

type stack struct {
	data      []float64
	top, peak int
}

// push may outgrow the plan if pivots are delayed. What is on the stack stays where it is.
func (s *stack) push(n int) ([]float64, error) {
	if s.top += n; s.top > len(s.data) {
		if s.top > s.peak {
			s.peak = s.top + s.top/2
		}
		if err := requireMemory(8 * int64(s.peak)); err != nil {
			return nil, err
		}
		s.data = allocate(s.peak)
	}
	return s.data[s.top-n : s.top], nil
}

// schedule gives whole subtrees to lanes 1 and up, which run side by side. Lane 0 then
// takes the top of the tree, with all threads on each front.
func (m *multifrontal) schedule() {
	threads, work := m.Pool.Threads(), make([]float64, len(m.fronts))
	var roots []int32
	for k := range m.fronts {
		f := &m.fronts[k]
		cost := frontCost(int(f.width), int(f.below), m.Kind)
		for _, variable := range m.order[f.firstLeaf:][:f.leaves] {
			cost.add(leafCost(int32(len(m.graph.Neighbours(variable)))))
		}
		m.cost.add(cost)
		m.cost.Bytes += frontBytes + 8*int64(f.below)
		if work[k] += cost.Factorize; f.parent != none {
			work[f.parent] += work[k]
		} else {
			roots = append(roots, int32(k))
		}
	}
	m.lanes = make([]lane, 1)
	if threads > 1 && m.cost.Factorize > leastSharedWork {
		m.lanes = make([]lane, 1+threads)
		deal(m.subtrees(roots, work, threads), work, threads, func(root int32, thread int) { m.fronts[root].lane = int32(1 + thread) })
	}
	for k := len(m.fronts) - 1; k >= 0; k-- {
		if f := &m.fronts[k]; f.parent != none {
			f.lane, f.parity = max(f.lane, m.fronts[f.parent].lane), 1-m.fronts[f.parent].parity
		}
	}
	for k := range m.fronts {
		f := &m.fronts[k]
		l := &m.lanes[f.lane]
		l.fronts = append(l.fronts, int32(k))
		f.summed, f.size = int(f.width), int(f.width+f.below)
		s := &l.stacks[f.parity]
		s.top += m.updateSize(f)
		s.peak = max(s.peak, s.top)
		m.release(f)
	}
	for k := range m.lanes {
		m.cost.Bytes += 8 * int64(m.lanes[k].stacks[0].peak+m.lanes[k].stacks[1].peak)
	}
}

// release pops the updates of a front's children, but for those of other lanes.
func (m *multifrontal) release(f *front) {
	for c := f.child; c != none; c = m.fronts[c].sibling {
		if child := &m.fronts[c]; child.lane == f.lane {
			m.lanes[f.lane].stacks[child.parity].top -= m.updateSize(child)
		}
	}
}

// subtrees splits the heaviest subtree again and again (Geist and Ng, 1989), and
// returns the roots with which all would be done soonest.
func (m *multifrontal) subtrees(roots []int32, work []float64, threads int) (best []int32) {
	top, soonest := 0.0, m.cost.Factorize
	for range mostSplits {
		slices.SortFunc(roots, func(a, b int32) int { return cmp.Or(cmp.Compare(work[b], work[a]), cmp.Compare(a, b)) })
		if end := top + deal(roots, work, threads, func(int32, int) {}); end < soonest {
			best, soonest = append(best[:0], roots...), end
		}
		f := &m.fronts[roots[0]]
		if f.child == none || len(roots) > mostSubtrees*threads {
			break
		}
		own := frontCost(int(f.width), int(f.below), m.Kind).Factorize
		top += work[roots[0]] - max(own*(1-unsharedPart)*(1-1/float64(threads))-unsharedWork, 0)
		roots = roots[1:]
		for c := f.child; c != none; c = m.fronts[c].sibling {
			roots, top = append(roots, c), top-work[c]
		}
	}
	return best
}

// deal gives each subtree in turn to the thread with the least work, and returns the most that any has.
func deal(roots []int32, work []float64, threads int, give func(root int32, thread int)) float64 {
	loads := make([]float64, threads)
	for _, root := range roots {
		thread := slices.Index(loads, slices.Min(loads))
		loads[thread] += work[root]
		give(root, thread)
	}
	return slices.Max(loads)
}

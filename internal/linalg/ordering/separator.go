package ordering

import (
	"context"
	"math"
)

// between is the side of a vertex of the separator. The parts are sides 0 and 1.
const between = 2

// cut is a division of a graph into two parts with no edge between them, and a separator.
type cut struct {
	side   []uint8
	weight [3]int32
}

func (c *cut) score() float64 { return score(c.weight) }

func (c *cut) work() float64 { return cliqueWork(c.weight[between], c.weight[between]) }

// lopsided is the ratio of the parts beyond which a cut is no progress.
const lopsided = 20

// score is less for a smaller separator and for more even parts.
func score(weight [3]int32) float64 {
	a, b := float64(weight[0]), float64(weight[1])
	if lopsided*min(a, b) <= max(a, b) {
		return math.Inf(1)
	}
	return float64(weight[between]) * (a + b) * (a + b) / (a * b)
}

// separator finds cuts, and keeps its buffers from one to the next.
type separator struct {
	queue, ends, levelWeights []int32
	reached                   []bool

	members, outside []int32
	moves            []move
	candidates       heap[int64]
}

// sweeps is how many searches byLevels makes. The second starts from an end of the
// graph, and the third from the opposite one.
const sweeps = 3

// byLevels returns the best cut along a level of a breadth-first search. It is refined
// unless its work is above maxWork.
func (s *separator) byLevels(ctx context.Context, g *weighted, start int32, maxWork float64) *cut {
	best := &cut{side: make([]uint8, g.Len())}
	for sweep := 0; sweep < sweeps && best.score() > 0 && ctx.Err() == nil; sweep++ {
		start = s.search(g, start)
		level, weight := s.bestLevel()
		if score(weight) >= best.score() {
			continue
		}
		best.weight = weight
		for side, part := range [...][]int32{0: s.queue[:s.ends[level]], between: s.queue[s.ends[level]:s.ends[level+1]], 1: s.queue[s.ends[level+1]:]} {
			for _, v := range part {
				best.side[v] = uint8(side)
			}
		}
	}
	if !math.IsInf(best.score(), 1) && best.work() <= maxWork {
		s.refine(ctx, g, best)
	}
	return best
}

// search puts the vertices in the queue level by level: level k is queue[ends[k]:ends[k+1]].
// An empty level follows each component. It returns the last vertex of the largest one.
func (s *separator) search(g *weighted, start int32) (farthest int32) {
	n := g.Len()
	s.reached, s.ends, s.levelWeights = resized(s.reached, n), append(s.ends[:0], 0), s.levelWeights[:0]
	clear(s.reached)
	queue, reached := resized(s.queue, n)[:0], s.reached
	largest, unreached := 0, int32(0)
	for len(queue) < n {
		for ; reached[start]; unreached++ {
			start = unreached
		}
		first := len(queue)
		queue, reached[start] = append(queue, start), true
		for done := first; done < len(queue); {
			level, weight := queue[done:], int32(0)
			for _, v := range level {
				weight += g.weight(v)
				for _, u := range g.Neighbours(v) {
					if !reached[u] {
						queue, reached[u] = append(queue, u), true
					}
				}
			}
			done += len(level)
			s.ends, s.levelWeights = append(s.ends, int32(done)), append(s.levelWeights, weight)
		}
		s.ends, s.levelWeights = append(s.ends, int32(len(queue))), append(s.levelWeights, 0)
		if len(queue)-first > largest {
			largest, farthest = len(queue)-first, queue[len(queue)-1]
		}
	}
	s.queue = queue
	return farthest
}

func (s *separator) bestLevel() (level int, best [3]int32) {
	var weight [3]int32
	for _, w := range s.levelWeights {
		weight[1] += w
	}
	// Half a vertex more makes the balance count among empty separators too.
	least := math.Inf(1)
	for k, w := range s.levelWeights {
		weight = [3]int32{weight[0] + weight[between], weight[1] - w, w}
		if value := score([3]int32{weight[0], weight[1], 2*w + 1}); value < least {
			level, best, least = k, weight, value
		}
	}
	return level, best
}

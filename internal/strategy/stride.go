package strategy

import (
	"math"

	"github.com/extragrad/extragrad/internal/firstorder/control"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// Where the active set is wrong by one, as it long is in a game, the affine piece
// has no solution. The residual then stays level while x creeps along a null
// vector to the next kink. A stride goes there at once. On random games strides
// cut the calls of F to a quarter.
const (
	// plateau is the share of the merit that is left after a level window.
	plateau = 0.99

	// shortestStride, in steps, is the least that is worth clearing the memory for.
	shortestStride = 16

	// strideRise is how far a stride may raise the merit. A hundredfold took twice
	// as many calls, spent on undoing the overshoot.
	strideRise = 3

	// A stride takes at most longestStride steps or, if that is more, goes
	// farthestStride times |x|. So a runaway is noticed before rounding swamps F.
	longestStride, farthestStride = 1e6, 10
)

// onPlateau ends a window and reports whether it was level.
func (m *mixing) onPlateau() bool {
	level := m.now.merit > plateau*m.mark
	m.mark = m.now.merit
	return level
}

// stride doubles a forward-backward step from base for as long as the merit
// allows and the residual points the same way, and reports whether it moved.
func (m *mixing) stride() bool {
	ceiling := strideRise * m.now.merit
	longest := max(longestStride/m.rule.L, farthestStride*kernel.Norm(m.now.x)/m.now.merit)
	moved := false
	for step := shortestStride / m.rule.L; step <= min(longest, 1/control.Flattest); step *= 2 {
		m.descend(m.y, m.base.fx, step)
		if m.measure(m.y); !(m.y.merit <= ceiling && kernel.Dot(m.y.natural, m.now.natural) > 0) {
			break
		}
		m.now, m.y, moved = m.y, m.now, true
	}
	if moved {
		m.forget()
		m.mark = math.Inf(1)
	}
	return moved
}

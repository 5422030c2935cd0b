package experiment

import (
	"context"
	"encoding/csv"
	"io"
)

// The search uses seeds from here on, which no reported instance reaches.
const firstTuningSeed = 1 << 62

// steps are the values of eta L that the search climbs.
var steps = []float64{0.25, 0.35, 0.5, 0.7, 0.9, 1, 1.2, 1.4, 2, 2.8, 4, 5.6, 8}

// The paper leaves these open. Its six values of mu run "from 0.05 to 0.05", and
// one end is taken to be 0.5. Of its pairs (r, mu) it names only (3, 1).
var (
	shapesOfSets1And2 = []shape{{3, 0}, {5, 0}, {10, 0}, {20, 0}}
	shapesOfSet3      = []shape{{3, 0.5}, {3, 0.4}, {3, 0.3}, {3, 0.2}, {3, 0.1}, {3, 0.05}}
	shapesOfSet4      = []shape{{3, 1}, {5, 1}, {10, 1}, {10, 5}, {20, 10}}
	shapesOfTheTuned  = []shape{{40, 1}, {40, 5}, {40, 20}, {80, 1}, {80, 5}, {80, 20}, {160, 1}, {160, 5}, {160, 20}}
)

// Tune searches for each method's step, and for r and mu of GAEG+, on instances
// that Run never uses. It writes the choices as CSV.
func (e Experiment) Tune(ctx context.Context, instances int, w io.Writer) error {
	s := search{Experiment: e, ctx: ctx, tried: map[choice]Curve{}}
	for i := range instances {
		in, err := e.instance(firstTuningSeed + uint64(i))
		if err != nil {
			return err
		}
		s.instances = append(s.instances, in)
	}
	rows := [][]string{choiceColumns}
	for _, c := range s.choices() {
		rows = append(rows, c.row(s.try(c).Final()))
	}
	if s.err != nil {
		return s.err
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// A search remembers its runs, and the first error among them.
type search struct {
	Experiment
	ctx       context.Context
	instances []*instance
	tried     map[choice]Curve
	err       error
}

func (s *search) choices() (all []choice) {
	current := map[string]float64{} // The steps of set 1 also serve sets 3 and 4.
	for _, set := range []int{setCurrent, setPast} {
		for _, name := range []string{geag, gfeg, gfegPlus, gaeg, gaegPlus} {
			c := s.bestStep(choice{set: set, name: name})
			if name == gaegPlus {
				c = s.bestShape(c, shapesOfSets1And2)
			}
			if set == setCurrent {
				current[name] = c.step
			}
			all = append(all, c)
		}
	}
	for _, each := range shapesOfSet3 {
		all = append(all, choice{setMu, gfegPlus, current[gfegPlus], each})
	}
	for _, each := range shapesOfSet4 {
		all = append(all, choice{setRMu, gaegPlus, current[gaegPlus], each})
	}
	return append(all,
		s.bestShape(choice{set: setRMu, name: gaegPlus, step: current[gaegPlus]}, shapesOfTheTuned),
		s.bestStep(choice{set: setByCalls, name: extragradient}))
}

// bestStep lengthens the step while that helps. An unproven step may lie at the
// edge of stability, where another instance diverges, so it goes back one.
func (s *search) bestStep(c choice) choice {
	with := func(i int) choice { c.step = steps[i]; return c }
	i := 0
	for i+1 < len(steps) && s.better(with(i+1), with(i)) {
		i++
	}
	if i > 0 && with(i).breaks() != nil {
		i--
	}
	return with(i)
}

func (s *search) bestShape(c choice, shapes []shape) choice {
	c.shape = shapes[0]
	best := c
	for _, c.shape = range shapes[1:] {
		if s.better(c, best) {
			best = c
		}
	}
	return best
}

func (s *search) better(a, b choice) bool { return compareCurves(s.try(a), s.try(b)) < 0 }

func (s *search) try(c choice) Curve {
	if _, ok := s.tried[c]; !ok {
		traces := make([]trace, len(s.instances))
		for i, in := range s.instances {
			if s.err == nil {
				traces[i], s.err = in.run(s.ctx, c)
			}
		}
		s.tried[c] = s.byIterations(c, traces)
	}
	return s.tried[c]
}

package counter

import (
	"cmp"
	"slices"
)

// The names of the stages.
const (
	FirstOrder    = "first-order"
	InteriorPoint = "interior-point"
	Newton        = "newton"
	Homotopy      = "homotopy"
	Sifting       = "sifting"
	Crossover     = "crossover"
	DualSimplex   = "dual-simplex"
)

// Stage is the work of one stage, over all its turns. It converts to extragrad.Stage.
type Stage struct {
	Name                       string
	Iterations, Factorizations int
}

// Enter books the work from now on to the named stage.
func (c *Counter) Enter(name string) {
	if c.current != name {
		c.current = name
		startTiming(c.Context, name)
	}
}

// Current returns the name of the stage under way, which is FirstOrder until another is entered.
func (c *Counter) Current() string { return cmp.Or(c.current, FirstOrder) }

// Stage returns the counts of the stage under way, to be raised.
func (c *Counter) Stage() *Stage {
	k := slices.IndexFunc(c.stages, func(s Stage) bool { return s.Name == c.Current() })
	if k < 0 {
		k, c.stages = len(c.stages), append(c.stages, Stage{Name: c.Current()})
	}
	return &c.stages[k]
}

// Finish ends the solve, and returns the stages in the order in which they first did work.
func (c *Counter) Finish() []Stage {
	c.Enter("")
	return c.stages
}

// Note records, once, something that a person should know of the solve.
func (c *Counter) Note(note string) {
	if !slices.Contains(c.Notes, note) {
		c.Notes = append(c.Notes, note)
	}
}

// Merge adds the stages of a later solve to those of the earlier ones. S is extragrad.Stage.
func Merge[S ~struct {
	Name                       string
	Iterations, Factorizations int
}](earlier, later []S) []S {
	merged := slices.Clone(earlier)
	for _, next := range later {
		k := slices.IndexFunc(merged, func(s S) bool { return Stage(s).Name == Stage(next).Name })
		if k < 0 {
			merged = append(merged, next)
			continue
		}
		sum := Stage(merged[k])
		sum.Iterations += Stage(next).Iterations
		sum.Factorizations += Stage(next).Factorizations
		merged[k] = S(sum)
	}
	return merged
}

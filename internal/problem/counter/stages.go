package counter

import "slices"

// The names of the stages.
const (
	FirstOrder    = "first-order"
	InteriorPoint = "interior-point"
	Newton        = "newton"
	Homotopy      = "homotopy"
)

// Stage is the work of one stage, over all its turns. It converts to extragrad.Stage.
type Stage struct {
	Name                       string
	Iterations, Factorizations int
}

// Enter books the work from now on to the named stage.
func (c *Counter) Enter(name string) {
	if len(c.stages) > 0 && c.stages[c.current].Name == name {
		return
	}
	startTiming(c.Context, name)
	if c.current = slices.IndexFunc(c.stages, func(s Stage) bool { return s.Name == name }); c.current < 0 {
		c.current, c.stages = len(c.stages), append(c.stages, Stage{Name: name})
	}
}

// Stage returns the stage under way, which is FirstOrder until another is entered.
func (c *Counter) Stage() *Stage {
	if len(c.stages) == 0 {
		c.Enter(FirstOrder)
	}
	return &c.stages[c.current]
}

// Finish ends the solve. It returns the stages that took a step or factorised, in the
// order of their first turns.
func (c *Counter) Finish() []Stage {
	startTiming(c.Context, "")
	return slices.DeleteFunc(c.stages, func(s Stage) bool { return s.Iterations+s.Factorizations == 0 })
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

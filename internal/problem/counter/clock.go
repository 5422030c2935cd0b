package counter

import (
	"context"
	"time"
)

// Clock times the stages of the solves that run, one after another, under a context.
// Times stay out of a Result, so that a repeated solve gives an equal one.
type Clock struct {
	spent   map[string]time.Duration
	current string
	since   time.Time
}

type clockKey struct{}

// WithClock returns a context whose solves are timed by the Clock.
func WithClock(ctx context.Context) (context.Context, *Clock) {
	clock := &Clock{spent: make(map[string]time.Duration)}
	return context.WithValue(ctx, clockKey{}, clock), clock
}

// Seconds returns the time spent in the named stage.
func (c *Clock) Seconds(stage string) float64 { return c.spent[stage].Seconds() }

// startTiming books the time from now on to a stage, or to none if its name is empty.
func startTiming(ctx context.Context, stage string) {
	c, ok := ctx.Value(clockKey{}).(*Clock)
	if !ok {
		return
	}
	now := time.Now()
	if c.current != "" {
		c.spent[c.current] += now.Sub(c.since)
	}
	c.current, c.since = stage, now
}

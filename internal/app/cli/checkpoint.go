package cli

import (
	"fmt"
	"time"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/app/frontend"
)

// firstCheckpointGap is the wait after the checkpoint of the starting point. It
// doubles up to --checkpoint-every, so that a job killed early loses at most half
// of its work.
const firstCheckpointGap = 250 * time.Millisecond

// A checkpointer keeps the best point of a run in a file.
type checkpointer struct {
	env          Environment
	in           *frontend.Input
	method, path string
	every        time.Duration

	best     []float64
	accuracy float64
	unsaved  bool
	due      time.Duration
	failing  bool
}

func (c *checkpointer) observe(p extragrad.Progress, elapsed time.Duration) {
	if c.best == nil || p.Accuracy < c.accuracy {
		c.best, c.accuracy, c.unsaved = append(c.best[:0], p.X...), p.Accuracy, true
	}
	if !c.unsaved || elapsed < c.due {
		return
	}
	began := time.Now()
	err := c.save(p, elapsed)
	if err != nil && !c.failing {
		// A full disk may clear, and the run is worth more than its checkpoint.
		c.env.complain(fmt.Errorf("the run goes on without a new checkpoint: %w", err))
	}
	c.unsaved, c.failing = err != nil, err != nil
	c.due = elapsed + time.Since(began) + min(max(elapsed, firstCheckpointGap), c.every)
}

// save writes the best point as the answer of a run that was interrupted now,
// which is true of any checkpoint that outlives its run.
func (c *checkpointer) save(now extragrad.Progress, elapsed time.Duration) error {
	now.X, now.Accuracy = c.best, c.accuracy
	r, err := c.in.Interrupted(c.method, now, elapsed)
	if err != nil {
		return err
	}
	return save(c.path, r)
}

package experiment

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// inParallel returns the results of jobs 0 to n - 1, in order, or the first error.
func inParallel[T any](ctx context.Context, n, threads int, job func(context.Context, int) (T, error)) ([]T, error) {
	group, jobs := errgroup.WithContext(ctx)
	group.SetLimit(threads)
	var slots []*T // Grown as jobs start, since n may be more than will ever run.
	for i := 0; i < n && jobs.Err() == nil; i++ {
		slot := new(T)
		slots = append(slots, slot)
		group.Go(func() (err error) {
			if err = jobs.Err(); err == nil {
				*slot, err = job(jobs, i)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	results := make([]T, len(slots))
	for i, slot := range slots {
		results[i] = *slot
	}
	return results, ctx.Err()
}

package rest

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// Poll calls read until done accepts its result, read fails or ctx ends.
func Poll[T any](ctx context.Context, c *Client, read func() (*T, error), done func(*T) bool) (*T, error) {
	for pause := 250 * time.Millisecond; ; pause = min(pause*3/2, 10*time.Second) {
		if result, err := read(); err != nil || done(result) {
			return result, err
		}
		select {
		case <-ctx.Done():
			return nil, fmt.Errorf("%s: still waiting: %w", c.provider.Scheme.Name, ctx.Err())
		case <-time.After(cmp.Or(c.settings.PollInterval, pause)):
		}
	}
}

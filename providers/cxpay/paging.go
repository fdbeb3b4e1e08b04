package cxpay

import (
	"context"
	"errors"
	"iter"

	"github.com/countersign/countersign/internal/rest"
)

type list[T any] struct {
	Data       []T    `json:"data"`
	NextCursor string `json:"next_cursor"`
	HasMore    bool   `json:"has_more"`
}

// pageByCursor follows next_cursor until it is empty, as the provider's sample does.
func pageByCursor[T any](ctx context.Context, c *rest.Client, first rest.Request, opts []CallOption) iter.Seq2[T, error] {
	return rest.Paginate(c, first, func(r *rest.Request) (rest.Page[T], error) {
		page, reply, err := rest.Fetch[list[T]](ctx, c, r, opts)
		if err != nil {
			return rest.Page[T]{}, err
		}
		next := rest.Page[T]{Items: page.Data, Reply: reply, Param: "cursor", Next: page.NextCursor}
		if page.HasMore && page.NextCursor == "" {
			next.Err = c.Undecodable(r.Operation, reply, errors.New("there are more items, but no cursor to them"))
		}
		return next, nil
	})
}

package wundertrading

import (
	"context"
	"iter"
	"strconv"

	"github.com/countersign/countersign/internal/rest"
)

type page[T any] struct {
	Items      []T        `json:"items"`
	Pagination Pagination `json:"pagination"`
}

// pageByCount stops at an empty page, or at the last one that the reply counts.
func pageByCount[T any](ctx context.Context, c *rest.Client, first rest.Request, opts []CallOption) iter.Seq2[T, error] {
	return rest.Paginate(c, first, func(r *rest.Request) (rest.Page[T], error) {
		got, reply, err := rest.Fetch[page[T]](ctx, c, r, opts)
		if err != nil {
			return rest.Page[T]{}, err
		}
		next := rest.Page[T]{Items: got.Items, Reply: reply, Param: "page"}
		if number, pages := r.PageNumber(), got.Pagination.Pages; len(got.Items) > 0 && (pages == 0 || number < pages) {
			next.Next = strconv.Itoa(number + 1)
		}
		return next, nil
	})
}

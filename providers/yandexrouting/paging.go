package yandexrouting

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/internal/rest"
)

// pageByNumber stops at a short page. size is that of a page when none is asked for; if it is unknown (zero), only an empty page ends the list.
func pageByNumber[T any](ctx context.Context, c *rest.Client, first rest.Request, size int, opts []CallOption) iter.Seq2[T, error] {
	asked, _ := strconv.Atoi(first.Query("per_page"))
	full := cmp.Or(asked, size, 1)
	return rest.Paginate(c, first, func(r *rest.Request) (rest.Page[T], error) {
		items, reply, err := rest.Fetch[[]T](ctx, c, r, opts)
		if err != nil {
			return rest.Page[T]{}, err
		}
		page := rest.Page[T]{Items: *items, Reply: reply, Param: "page"}
		if len(*items) >= full {
			page.Next = strconv.Itoa(r.PageNumber() + 1)
		}
		return page, nil
	})
}

type tokenPage[T any] struct {
	Results       []T    `json:"results"`
	NextPageToken string `json:"next_page_token"`
}

func pageByToken[T any](ctx context.Context, c *rest.Client, first rest.Request, opts []CallOption) iter.Seq2[T, error] {
	return rest.Paginate(c, first, func(r *rest.Request) (rest.Page[T], error) {
		got, reply, err := rest.Fetch[tokenPage[T]](ctx, c, r, opts)
		if err != nil {
			return rest.Page[T]{}, err
		}
		return rest.Page[T]{Items: got.Results, Reply: reply, Param: "page_token", Next: got.NextPageToken}, nil
	})
}

// sendRows reads an array, or the lone object that the reference draws in its place.
func sendRows(ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption) ([]QualityRow, error) {
	var rows []QualityRow
	_, err := c.Send(ctx, &r, opts, func(reply *auth.Reply) error {
		data := bytes.TrimSpace(reply.Body)
		if bytes.HasPrefix(data, []byte("{")) && !jsonx.Blank(data) {
			data = slices.Concat([]byte("["), data, []byte("]"))
		}
		return rest.DecodeReply(ctx, c, &r, reply, data, &rows)
	})
	if err != nil {
		return nil, err
	}
	return rows, nil
}

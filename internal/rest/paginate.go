package rest

import (
	"fmt"
	"hash/maphash"
	"iter"
	"strconv"

	"github.com/countersign/countersign/auth"
)

// A Page is one reply of a list, and the way to the next.
type Page[T any] struct {
	Items []T
	Reply *auth.Reply
	// Next is the value of the query parameter Param that asks for the next page; empty after the last.
	Param, Next string
	// Content tells a page from the one before. Nil means the reply's body.
	Content []byte
	// MayBeLast takes a repeat of this page as the list's end, since some servers answer so past it.
	MayBeLast bool
	// Err ends the list after this page's items.
	Err error
}

// Paginate yields the items of every page that fetch returns. A list that would go round for ever ends in ErrRepeatingPage.
func Paginate[T any](c *Client, first Request, fetch func(*Request) (Page[T], error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		r, seed := first, maphash.MakeSeed()
		asked := map[uint64]bool{}
		var previous uint64
		for mayBeLast := false; ; {
			page, err := fetch(&r)
			if err != nil {
				yield(none, err)
				return
			}
			repeats := func(what string) {
				yield(none, c.ReplyError(r.Operation, page.Reply, auth.ErrRepeatingPage, fmt.Errorf("the list repeats a %s", what)))
			}
			if page.Content == nil {
				page.Content = page.Reply.Body
			}
			content := maphash.Bytes(seed, page.Content)
			if content == previous {
				if !mayBeLast {
					repeats("page or a cursor")
				}
				return
			}
			previous, mayBeLast = content, page.MayBeLast
			for _, item := range page.Items {
				if !yield(item, nil) {
					return
				}
			}
			if page.Err != nil {
				yield(none, page.Err)
				return
			}
			if page.Next == "" {
				return
			}
			asked[maphash.String(seed, r.Query(page.Param))] = true
			if asked[maphash.String(seed, page.Next)] {
				repeats(page.Param)
				return
			}
			r.SetQuery(page.Param, page.Next)
		}
	}
}

// PageNumber returns the page that r asks for, counting from 1.
func (r *Request) PageNumber() int {
	n, _ := strconv.Atoi(r.Query("page"))
	return max(n, 1)
}

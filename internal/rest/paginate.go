package rest

import (
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"net/http"
	"strconv"

	"github.com/countersign/countersign/auth"
)

// A Sequel is what a page says of the pages after it.
type Sequel int

const (
	// Untold lists go on to an empty page. A short page proves nothing, since a server may cap the size that was asked for.
	Untold Sequel = iota
	// UntoldEven lists fill every page but the last, so they also end at a page that is shorter than an earlier one.
	UntoldEven
	// More follows, even if this page is empty.
	More
	// NoMore follows.
	NoMore
)

// MoreIf returns More or NoMore.
func MoreIf(more bool) Sequel {
	if more {
		return More
	}
	return NoMore
}

// A Page is one reply of a list, and the way to the next.
type Page[T any] struct {
	Items  []T
	Reply  *auth.Reply
	Sequel Sequel
	// Next is the value of the query parameter Param that would ask for the next page; empty if the reply gives none.
	Param, Next string
	// Size is the number of items that a full page should have, and Total that of the whole list. Zero means unknown.
	Size, Total int
	// Content tells a page from the one before. Nil means the reply's body.
	Content []byte
}

// maxEmptyPages ends a list that says for ever that there is more, and never has any.
const maxEmptyPages = 100

// Paginate yields the items of every page that fetch returns. A list that cannot be followed to its end ends in an
// error: ErrRepeatingPage if it would go round for ever, and ErrUndecodable if it has items that it does not lead to.
func Paginate[T any](c *Client, first Request, fetch func(*Request) (Page[T], error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		r := first
		w := walk[T]{client: c, request: &r, fromStart: r.PageNumber() == 1, seed: maphash.MakeSeed(), asked: map[uint64]bool{}}
		for more := true; more; {
			page, err := fetch(&r)
			if err == nil {
				err = w.admit(&page)
			}
			if w.mayBeOver && pastTheEnd(err) {
				return
			}
			if err == nil {
				for _, item := range page.Items {
					if !yield(item, nil) {
						return
					}
				}
				more, err = w.advance(&page)
			}
			if err != nil {
				yield(none, err)
				return
			}
		}
	}
}

// pastTheEnd reports whether err is how servers answer past the last page: with that page again, or with a 404.
// Only a 404 in the provider's own format counts, since a gateway whose upstream has timed out can send one too.
func pastTheEnd(err error) bool {
	failed, ok := errors.AsType[*auth.Error](err)
	return ok && (failed.Is(auth.ErrRepeatingPage) || failed.Is(auth.ErrNotFound) && failed.Detail != nil && failed.Status != http.StatusGone)
}

// A walk is one pass over a list. It keeps hashes, so that it holds no page but the present one.
type walk[T any] struct {
	client    *Client
	request   *Request
	fromStart bool

	seed     maphash.Seed
	asked    map[uint64]bool // the cursors and page numbers so far
	previous uint64          // the last page's content

	seen, longest, empty int  // items so far, items on the longest page, and empty pages in a row
	total                int  // of the whole list, by the last page that counted anything
	promised             bool // the last page said that more would follow
	mayBeOver            bool // the last page was short, and nothing said that more would follow
}

// admit refuses a page that is the last one again.
func (w *walk[T]) admit(page *Page[T]) error {
	if page.Content == nil {
		page.Content = page.Reply.Body
	}
	content := maphash.Bytes(w.seed, page.Content)
	if content == w.previous {
		return w.repeats(page, "page or a cursor")
	}
	w.previous = content
	return nil
}

// advance points the request at the next page, if there is one.
func (w *walk[T]) advance(page *Page[T]) (more bool, _ error) {
	items := len(page.Items)
	w.seen, w.longest, w.empty = w.seen+items, max(w.longest, items), w.empty+1
	if items > 0 {
		w.empty = 0
	}
	told := page.Sequel == More || page.Sequel == NoMore
	if told || page.Total > 0 {
		w.total = page.Total
	}
	owed := w.fromStart && w.seen < w.total
	switch {
	case page.Sequel == More && page.Next == "":
		return false, w.cutShort(page, "there are more items, but no cursor to them")
	case page.Sequel == More && w.empty >= maxEmptyPages:
		return false, w.cutShort(page, fmt.Sprintf("there are more items, but %d pages in a row were empty", w.empty))
	case page.Sequel == More, owed && items > 0:
	case owed:
		return false, w.cutShort(page, fmt.Sprintf("the list ended after %d of its %d items", w.seen, w.total))
	case w.promised && items == 0 && !told:
		return false, w.cutShort(page, "more items were promised, but this page has none, and does not say that the list has ended")
	case page.Sequel == NoMore, items == 0, page.Sequel == UntoldEven && items < w.longest:
		return false, nil
	}
	w.promised = page.Sequel == More
	w.mayBeOver = !w.promised && !owed && items < page.Size
	w.asked[maphash.String(w.seed, w.request.Query(page.Param))] = true
	if w.asked[maphash.String(w.seed, page.Next)] {
		return false, w.repeats(page, page.Param)
	}
	w.request.SetQuery(page.Param, page.Next)
	return true, nil
}

func (w *walk[T]) repeats(page *Page[T], what string) error {
	return w.client.ReplyError(w.request.Operation, page.Reply, auth.ErrRepeatingPage, fmt.Errorf("the list repeats a %s", what))
}

func (w *walk[T]) cutShort(page *Page[T], why string) error {
	return w.client.Undecodable(w.request.Operation, page.Reply, errors.New(why))
}

// PageNumber returns the page that r asks for, counting from 1.
func (r *Request) PageNumber() int {
	n, _ := strconv.Atoi(r.Query("page"))
	return max(n, 1)
}

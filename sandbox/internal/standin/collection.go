package standin

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/countersign/countersign/internal/jsonx"
)

// members are those of a JSON object. A patch is kept in this form, since only it tells absent from null for any type.
type members map[string]json.RawMessage

func membersOf[T any](v T) (m members) {
	_ = json.Unmarshal(encode(v), &m) // every T here is an object
	return m
}

// text returns a member that is a string or a number, or else "".
func (m members) text(name string) (text string) {
	if raw := m[name]; json.Unmarshal(raw, &text) != nil {
		return string(raw)
	}
	return text
}

// A collection keeps records that have an "id", which it assigns, and a unique "number", which the caller chooses.
// Finding or changing one takes the same time however many there are.
type collection[T any] struct {
	kind   string   // for messages
	needs  []string // the members that a new record must have
	limit  int      // of records, if there is one
	lastID *int64   // may be shared, so that no two collections use one id
	// check completes or refuses a record before it is stored. For a new one, old is nil. It may be nil.
	check func(old, record *T, patch members, now time.Time) error
	// index hears of each change as it is stored; old is nil for a new record, and record for a deleted one. It may be nil.
	index func(old, record *T)

	rows           []*row[T] // in order of creation; deleted ones stay until the next listing
	byID, byNumber map[string]*row[T]
}

type row[T any] struct {
	id, number string
	record     *T // keeps its address through changes
	deleted    bool
}

// find returns the record with an id. A deleted one is not found, or is gone if it was only marked.
func (c *collection[T]) find(id string) (*row[T], error) {
	switch r := c.byID[id]; {
	case r == nil:
		return nil, notFound(c.kind)
	case r.deleted:
		return nil, &Refusal{Reason: Gone, Message: "the " + c.kind + " is marked as deleted"}
	default:
		return r, nil
	}
}

// list returns the record with a number, if there is one, or every record if number is empty.
func (c *collection[T]) list(number string) (records []*T) {
	if number != "" {
		if r := c.byNumber[number]; r != nil {
			records = append(records, r.record)
		}
		return records
	}
	c.rows = slices.DeleteFunc(c.rows, func(r *row[T]) bool { return r.deleted })
	for _, r := range c.rows {
		records = append(records, r.record)
	}
	return records
}

// put applies a patch to a row, or makes a new row if r is nil.
func (c *collection[T]) put(r *row[T], patch members, now time.Time) (*row[T], error) {
	if other := c.byNumber[patch.text("number")]; other != nil && other != r {
		return nil, invalid("number", "another "+c.kind+" has it already")
	}
	draft, err := c.draft(r, patch, now)
	if err != nil {
		return nil, err
	}
	return c.store(draft), nil
}

// upsert changes the records that the patches name by number, and adds the others. It stores all of them or none.
func (c *collection[T]) upsert(patches []members, now time.Time) (inserted int, err error) {
	var drafts []*row[T]
	latest := map[string]*row[T]{}
	for i, patch := range patches {
		number := patch.text("number")
		r := latest[number]
		if r == nil {
			r = c.byNumber[number]
		}
		if r == nil {
			inserted++
		}
		if latest[number], err = c.draft(r, patch, now); err != nil {
			return 0, invalid(strconv.Itoa(i), err.Error())
		}
		drafts = append(drafts, latest[number])
	}
	if c.limit > 0 && len(c.byNumber)+inserted > c.limit {
		return 0, invalid("body", fmt.Sprintf("there can be at most %d %ss", c.limit, c.kind))
	}
	for _, draft := range drafts {
		c.store(draft)
	}
	return inserted, nil
}

// draft returns what a patch would make of a row, and stores nothing.
func (c *collection[T]) draft(r *row[T], patch members, now time.Time) (*row[T], error) {
	merged := members{}
	if r != nil {
		merged = membersOf(r.record)
	} else {
		for _, name := range c.needs {
			if patch[name] == nil {
				return nil, invalid(name, "a new "+c.kind+" needs it")
			}
		}
		*c.lastID++
		r = &row[T]{id: strconv.FormatInt(*c.lastID, 10)}
	}
	maps.Copy(merged, patch)
	merged["id"] = json.RawMessage(r.id) // the decoder reads a number into an id that is a string, too
	draft := &row[T]{id: r.id, number: merged.text("number"), record: new(T)}
	if draft.number == "" {
		return nil, invalid("number", "it must not be empty")
	}
	if err := jsonx.Decode(encode(merged), draft.record, jsonx.DefaultLimits); err != nil {
		return nil, invalid("body", err.Error())
	}
	if c.check == nil {
		return draft, nil
	}
	return draft, c.check(r.record, draft.record, patch, now)
}

func (c *collection[T]) store(draft *row[T]) *row[T] {
	if c.byID == nil {
		c.byID, c.byNumber = map[string]*row[T]{}, map[string]*row[T]{}
	}
	var old *T
	r := c.byID[draft.id]
	if r == nil {
		r, c.rows = draft, append(c.rows, draft)
	} else {
		delete(c.byNumber, r.number)
		old = new(*r.record)
		r.number, *r.record = draft.number, *draft.record
	}
	if c.byID[r.id], c.byNumber[r.number] = r, r; c.index != nil {
		c.index(old, r.record)
	}
	return r
}

// remove deletes a row and frees its number. If it is only marked, its id is remembered as gone.
func (c *collection[T]) remove(r *row[T], onlyMark bool) {
	r.deleted = true
	if delete(c.byNumber, r.number); !onlyMark {
		delete(c.byID, r.id)
	}
	if c.index != nil {
		c.index(r.record, nil)
	}
}

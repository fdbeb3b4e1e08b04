package rest

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/countersign/countersign/auth"
)

// A Reference is the id that a write carries so that it can be looked up.
type Reference struct {
	ID        string
	Generated bool // by the client, so a repeat of the call has another
}

// NewReference takes the id that the caller has put in a request, or puts a random one there.
func NewReference(id *string) Reference {
	generated := *id == ""
	if generated {
		*id = auth.NewID()
	}
	return Reference{ID: *id, Generated: generated}
}

// A lookup finds a write whose outcome is unknown, and makes it the call's result.
type lookup struct {
	Reference
	find   func(id string) (bool, error) // nil if the id only goes on errors
	result any                           // points to the call's result, of whatever type, for the journal to save and restore
}

// Reconcile makes a write that has a reference. If its outcome is unknown, find looks it up; the write is never sent again.
// The id that find gets is an earlier call's, if the journal has one.
//
// find returns nil if nothing has the id, and an error if something has it that is not this write, or that is of no use.
// Neither proves that this write did nothing, so both leave the outcome unknown. A nil find only puts the id on the error.
// What find returns has a field Reconciled, which is set here.
func Reconcile[T any](ctx context.Context, c *Client, r Request, opts []CallOption, ref Reference, find func(id string) (*T, error)) (*T, error) {
	result := new(T)
	l := &lookup{Reference: ref, result: result}
	if find != nil {
		l.find = func(id string) (bool, error) {
			found, err := find(id)
			if found != nil {
				*result = *found
				reflect.ValueOf(result).Elem().FieldByName("Reconciled").SetBool(true)
			}
			return found != nil, err
		}
	}
	read := func(reply *auth.Reply) error { return readResult(ctx, c, &r, reply, result) }
	if _, err := c.send(ctx, &r, c.urlOf(&r), opts, read, l); err != nil {
		// A generated id that was never sent would lead a lookup astray.
		if failed, ok := errors.AsType[*auth.Error](err); ok && failed.Reference == "" && !ref.Generated {
			failed.Reference = ref.ID
		}
		return nil, err
	}
	return result, nil
}

// resolve returns nil if err left the outcome unknown and the write is found. Otherwise it returns err, with what it learned.
func (l *lookup) resolve(ctx context.Context, id string, err error) error {
	failed, ok := errors.AsType[*auth.Error](err)
	if !ok {
		return err
	}
	if failed.Reference = id; !failed.OutcomeUnknown || failed.Accepted || l.find == nil || ctx.Err() != nil {
		return failed
	}
	found, note := l.find(id)
	switch _, lookupFailed := errors.AsType[*auth.Error](note); {
	case found:
		return nil
	case note == nil:
		note = errors.New("a lookup did not find it, but it may yet appear")
	case lookupFailed:
		note = errors.New("the lookup failed: " + note.Error()) // not wrapped: its kind is not the write's
	}
	addCause(failed, note)
	return failed
}

// addCause puts cause after any that failed has already.
func addCause(failed *auth.Error, cause error) {
	if failed.Err != nil {
		cause = fmt.Errorf("%w; %w", failed.Err, cause)
	}
	failed.Err = cause
}

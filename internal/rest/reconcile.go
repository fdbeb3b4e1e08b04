package rest

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/countersign/countersign/auth"
)

// Reconcile makes a write that has an id of the caller's. If its outcome is unknown, find looks it up; the write is never sent again.
//
// find returns nil if nothing has the id, and an error that matches auth.ErrConflict if something else has it.
// Neither proves that this write did nothing, so both leave the outcome unknown. A nil find only puts the id on the error.
// What find returns has a field Reconciled, which is set here.
func Reconcile[T any](ctx context.Context, c *Client, r Request, opts []CallOption, id string, find func() (*T, error)) (*T, error) {
	result, _, err := Fetch[T](ctx, c, &r, opts)
	failed, ok := errors.AsType[*auth.Error](err)
	if !ok {
		return result, err
	}
	failed.Reference = id
	if !failed.OutcomeUnknown || failed.Accepted || find == nil || ctx.Err() != nil {
		return nil, failed
	}

	found, err := find()
	var note error
	switch _, lookupFailed := errors.AsType[*auth.Error](err); {
	case found != nil:
		reflect.ValueOf(found).Elem().FieldByName("Reconciled").SetBool(true)
		return found, nil
	case err == nil:
		note = errors.New("a lookup did not find it, but it may yet appear")
	case lookupFailed:
		note = errors.New("the lookup failed: " + err.Error()) // not wrapped: its kind is not the write's
	default:
		note = err
	}
	if failed.Err != nil {
		note = fmt.Errorf("%w; %w", failed.Err, note)
	}
	failed.Err = note
	return nil, failed
}

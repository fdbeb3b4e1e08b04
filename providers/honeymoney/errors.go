package honeymoney

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
	gen "github.com/countersign/countersign/gen/honeymoney"
	"github.com/countersign/countersign/internal/jsonx"
)

// ErrNoRequisites matches a pay-in that was refused because no card or phone number is free. It may succeed later.
var ErrNoRequisites = errors.New("honeymoney: no requisites available")

// An APIError is HoneyMoney's description of a failure, as received. Get it from a failed call with errors.As.
type APIError struct {
	Type   string
	Title  string
	Detail string
	// Fields holds the complaints about each field, under names such as "Amount".
	Fields map[string][]string
}

// Error leaves out the detail, which the enclosing auth.Error has with any secret masked.
func (*APIError) Error() string { return "honeymoney: the API reported an error" }

// Is matches ErrNoRequisites by the detail's text, the only sign of it that has been seen.
func (e *APIError) Is(target error) bool {
	return target == ErrNoRequisites && strings.HasPrefix(e.Detail, "No requisites available")
}

func inspect(reply *auth.Reply) *auth.Failure {
	var problem gen.Problem
	err := jsonx.Decode(reply.Body, &problem, jsonx.DefaultLimits)
	if described := problem.Title != "" || problem.Detail != "" || len(problem.Errors) > 0; !described || err != nil && reply.Status/100 == 2 {
		return nil
	}
	if reply.Status/100 == 2 && jsonx.Member(reply.Body, "id") != nil {
		return nil // something was made
	}
	parts := []string{cmp.Or(problem.Detail, problem.Title)}
	for _, field := range slices.Sorted(maps.Keys(problem.Errors)) {
		parts = append(parts, field+": "+strings.Join(problem.Errors[field], ", "))
	}
	return &auth.Failure{
		Status:  problem.Status,
		Message: strings.TrimPrefix(strings.Join(parts, "; "), "; "),
		Detail:  &APIError{Type: problem.Type, Title: problem.Title, Detail: problem.Detail, Fields: problem.Errors},
		// ASP.NET problem details usually carry one, though no source shows it here.
		RequestID: jsonx.Text(reply.Body, "traceId"),
	}
}

package wundertrading

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
)

// An APIError is WunderTrading's description of a failure, as received. Get it from a failed call with errors.As.
type APIError struct {
	Code       int // like an HTTP status
	Message    string
	Violations []Violation
}

// Error leaves out the message, which the enclosing auth.Error has with any secret masked.
func (*APIError) Error() string { return "wundertrading: the API reported an error" }

func inspect(reply *auth.Reply) *auth.Failure {
	codeText := jsonx.Text(reply.Body, "code")
	code, _ := strconv.Atoi(codeText)
	result := jsonx.Member(reply.Body, "result")
	detail := &APIError{Code: code, Message: cmp.Or(jsonx.Text(reply.Body, "message"), jsonx.Text(result, "message"), jsonx.Text(result, "info"))}
	if violations := jsonx.Member(result, "violations"); violations != nil {
		_ = jsonx.Decode(violations, &detail.Violations, jsonx.DefaultLimits) // what cannot be read is still in the body
	}
	// A write about a profile reports its failure inside a success.
	failed := code >= 400 && code < 600 || len(detail.Violations) > 0 || jsonx.Text(result, "status") == "error"
	if !failed && (reply.Status/100 == 2 || detail.Message == "") {
		return nil
	}
	parts := []string{cmp.Or(detail.Message, "the result's status is error")}
	for _, v := range detail.Violations {
		parts = append(parts, v.PropertyPath+": "+v.Message)
	}
	if code == 0 && result == nil { // not the provider's own format, so it may be a gateway's
		return &auth.Failure{Message: detail.Message}
	}
	return &auth.Failure{Status: code, Code: codeText, Message: strings.Join(parts, "; "), Detail: detail}
}

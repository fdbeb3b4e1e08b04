package iexexchanger

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
)

// ErrQuotaExceeded matches a call over the daily or monthly quota. It matches auth.ErrRateLimited too, but is not retried.
var ErrQuotaExceeded = errors.New("iexexchanger: the quota is spent")

// An APIError is the provider's description of a failure, as received. Get it from a failed call with errors.As.
type APIError struct {
	Code    string // such as scope_denied or validation_error
	Message string
	// Details is raw JSON. For a validation error Fields holds it too: the complaints about each field.
	Details json.RawMessage
	Fields  map[string][]string
}

// Error leaves out the message, which the enclosing auth.Error has with any secret masked.
func (*APIError) Error() string { return "iexexchanger: the API reported an error" }

// Is matches ErrQuotaExceeded.
func (e *APIError) Is(target error) bool {
	return target == ErrQuotaExceeded && e.Code == "quota_exceeded"
}

// statusOf gives the status of an error that comes inside a 200 without one.
var statusOf = map[string]int{
	"authentication_required": http.StatusUnauthorized, "invalid_token": http.StatusUnauthorized,
	"signature_required": http.StatusUnauthorized, "invalid_signature": http.StatusUnauthorized,
	"api_access_disabled": http.StatusForbidden, "ip_not_allowed": http.StatusForbidden,
	"scope_denied": http.StatusForbidden, "token_inactive": http.StatusForbidden,
	"idempotency_conflict": http.StatusConflict, "validation_error": http.StatusUnprocessableEntity,
	"rate_limit_exceeded": http.StatusTooManyRequests, "quota_exceeded": http.StatusTooManyRequests,
}

func inspect(reply *auth.Reply) *auth.Failure {
	body := reply.Body
	if state := jsonx.Text(body, "state"); state == "" || state == "0" {
		if reply.Status/100 == 2 {
			return nil
		}
		return &auth.Failure{Message: jsonx.Text(body, "message")}
	}
	object := jsonx.Member(body, "error")
	detail := &APIError{
		Code:    cmp.Or(jsonx.Text(object, "code"), jsonx.Text(object, "type")),
		Message: jsonx.Text(body, "message"),
		Details: jsonx.Member(object, "details"),
	}
	if jsonx.Decode(detail.Details, &detail.Fields, jsonx.DefaultLimits) != nil {
		detail.Fields = nil
	}
	parts := []string{detail.Message}
	for _, field := range slices.Sorted(maps.Keys(detail.Fields)) {
		parts = append(parts, field+": "+strings.Join(detail.Fields[field], ", "))
	}
	status, _ := strconv.Atoi(jsonx.Text(body, "code"))
	return &auth.Failure{
		Status: cmp.Or(status, statusOf[detail.Code]), Code: detail.Code, Message: strings.TrimPrefix(strings.Join(parts, "; "), "; "),
		RequestID: jsonx.Text(jsonx.Member(body, "meta"), "request_id"), Detail: detail, Final: detail.Is(ErrQuotaExceeded),
	}
}

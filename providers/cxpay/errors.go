package cxpay

import (
	"net/http"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
)

// An APIError is CX Pay's error object, as received. Get it from a failed call with errors.As.
type APIError struct {
	Type          string
	Code          string
	Message       string
	CorrelationID string
}

// Error leaves out the message, which the enclosing auth.Error has with any secret masked.
func (*APIError) Error() string { return "cxpay: the API reported an error" }

func inspect(reply *auth.Reply) *auth.Failure {
	if reply.Status == http.StatusAccepted {
		return &auth.Failure{Pending: true, Message: "a request with this idempotency key is still running"}
	}
	object := jsonx.Member(reply.Body, "error")
	if object == nil || reply.Status/100 == 2 && jsonx.Blank(object) {
		return flatFailure(reply)
	}
	detail := &APIError{
		Type: jsonx.Text(object, "type"), Code: jsonx.Text(object, "code"),
		Message: jsonx.Text(object, "message"), CorrelationID: jsonx.Text(object, "correlationId"),
	}
	if object[0] == '"' { // not the provider's own format, so it may be a gateway's
		return &auth.Failure{Message: jsonx.Text(reply.Body, "error")}
	}
	failure := &auth.Failure{Code: detail.Code, Message: detail.Message, RequestID: detail.CorrelationID, Detail: detail}
	if jsonx.Member(reply.Body, "id") != nil {
		failure.Status = http.StatusInternalServerError // a success with both an object and an error is no refusal
	}
	return failure
}

// flatFailure reads what a gateway in front of the API may say: a 401 or a 403 can lack the error object.
func flatFailure(reply *auth.Reply) *auth.Failure {
	if reply.Status/100 == 2 {
		return nil
	}
	return &auth.Failure{Message: jsonx.Text(reply.Body, "message")}
}

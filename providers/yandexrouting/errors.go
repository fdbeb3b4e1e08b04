package yandexrouting

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/jsonx"
)

var (
	// ErrTaskFailed matches a plan or an import job that ended in an error, which the API reports with HTTP 200.
	ErrTaskFailed = errors.New("yandexrouting: the task failed")
	// ErrTaskCancelled matches a plan that was cancelled.
	ErrTaskCancelled = errors.New("yandexrouting: the task was cancelled")
)

// An APIError is Yandex's description of a failure, as received. Get it from a failed call with errors.As.
type APIError struct {
	Message    string
	IncidentID string

	taskFailed bool
}

// Error leaves out the message, which the enclosing auth.Error has with any secret masked.
func (*APIError) Error() string { return "yandexrouting: the API reported an error" }

// Is matches ErrTaskFailed.
func (e *APIError) Is(target error) bool { return target == ErrTaskFailed && e.taskFailed }

// inspect reads the nested form of planning and the flat form of monitoring.
func inspect(reply *auth.Reply) *auth.Failure {
	succeeded := reply.Status/100 == 2
	object := jsonx.Member(reply.Body, "error")
	if jsonx.Blank(object) {
		if succeeded {
			return nil
		}
		object = reply.Body
	}
	detail := &APIError{
		Message:    cmp.Or(jsonx.Text(object, "message"), jsonx.Text(reply.Body, "error")),
		IncidentID: jsonx.Text(object, "incident_id"),
		taskFailed: succeeded,
	}
	if !succeeded && detail.Message == "" {
		return nil
	}
	return &auth.Failure{Message: detail.Message, RequestID: detail.IncidentID, Detail: detail}
}

// markCancelled names what a 410 means for a plan. Elsewhere it means a deleted record.
func markCancelled(err error) error {
	if failed, ok := errors.AsType[*auth.Error](err); ok && failed.Status == http.StatusGone {
		failed.Kind, failed.Err = nil, ErrTaskCancelled
	}
	return err
}

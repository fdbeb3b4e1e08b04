package yandexrouting

import (
	"context"
	"errors"
	"net/http"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/rest"
)

// WaitForMVRPResult polls GetMVRPResult until the plan is done, a read fails or ctx ends. The result's Result is never nil.
// A task that fails gives ErrTaskFailed, and one that is cancelled ErrTaskCancelled. An unfeasible plan is no error.
func (c *Client) WaitForMVRPResult(ctx context.Context, id string, opts ...CallOption) (*TaskResult, error) {
	return rest.Poll(ctx, c.core, func() (*TaskResult, error) { return c.GetMVRPResult(ctx, id, opts...) }, isDone)
}

// WaitForSVRPResult is WaitForMVRPResult for a task of one vehicle.
func (c *Client) WaitForSVRPResult(ctx context.Context, id string, opts ...CallOption) (*TaskResult, error) {
	return rest.Poll(ctx, c.core, func() (*TaskResult, error) { return c.GetSVRPResult(ctx, id, opts...) }, isDone)
}

// WaitForCompanyMVRPResult is WaitForMVRPResult for a task of AddCompanyMVRPTask.
func (c *Client) WaitForCompanyMVRPResult(ctx context.Context, id string, params *GetCompanyMVRPResultParams, opts ...CallOption) (*TaskResult, error) {
	return rest.Poll(ctx, c.core, func() (*TaskResult, error) { return c.GetCompanyMVRPResult(ctx, id, params, opts...) }, isDone)
}

// WaitForImport polls GetImportJob until the job has succeeded, a read fails or ctx ends. A job that fails gives ErrTaskFailed.
func (c *Client) WaitForImport(ctx context.Context, companyID int64, id string, opts ...CallOption) (*ImportJob, error) {
	read := func() (*ImportJob, error) {
		r := getImportJobRequest(companyID, id)
		job, reply, err := rest.Fetch[ImportJob](ctx, c.core, &r, opts)
		if err == nil && job.Status == ImportStatusError { // though it came without a reason
			return nil, c.core.ReplyError(r.Operation, reply, nil, ErrTaskFailed)
		}
		return job, err
	}
	return rest.Poll(ctx, c.core, read, func(job *ImportJob) bool { return job.Status == ImportStatusSuccess })
}

func isDone(task *TaskResult) bool { return task.Done }

// sendPoll goes by the HTTP status, as the provider advises: the wording of the message can change.
func sendPoll(ctx context.Context, c *rest.Client, r rest.Request, opts []CallOption) (*TaskResult, error) {
	task, reply, err := rest.Fetch[TaskResult](ctx, c, &r, opts)
	switch {
	case errors.Is(err, auth.ErrUndecodable) && reply.Status != http.StatusOK && len(reply.Body) == 0:
		return &TaskResult{}, nil
	case err != nil:
		return nil, markCancelled(err)
	}
	if task.Done = reply.Status == http.StatusOK; task.Done && task.Result == nil {
		return nil, c.Undecodable(r.Operation, reply, errors.New("the finished task has neither a result nor an error"))
	}
	return task, nil
}

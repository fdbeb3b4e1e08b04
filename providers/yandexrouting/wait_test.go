package yandexrouting_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	ya "github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

const running = `{"id":"t1","status":{"queued":1}}`

func TestWaitForAPlan(t *testing.T) {
	for _, test := range []struct {
		last sandbox.Reply
		want error
	}{
		{sandbox.Reply{Body: `{"id":"t1","result":{"solver_status":"UNFEASIBLE"}}`}, nil},
		{sandbox.Reply{Body: `{"id":"t1","error":{"message":"The matrix failed."}}`}, ya.ErrTaskFailed},
		{sandbox.Reply{Body: running}, auth.ErrUndecodable},
		{sandbox.Reply{Status: 410}, ya.ErrTaskCancelled},
		{sandbox.Reply{Status: 404}, auth.ErrNotFound},
	} {
		box := sandbox.Start(t)
		box.Script(sandbox.YandexRouting, "GetMVRPResult",
			sandbox.Reply{Status: 202, Body: running}, sandbox.Reply{Status: 500}, sandbox.Reply{Status: 201, Body: running}, test.last)
		got, err := box.YandexRouting().WaitForMVRPResult(t.Context(), "t1")
		require.ErrorIs(t, err, test.want)
		assert.Equal(t, test.want == nil, got != nil)
		assert.Len(t, box.Requests(), 4)
	}
}

func TestAWaiterObeysItsContext(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.YandexRouting, "GetSVRPResult", sandbox.Reply{Status: 202, Body: running})
	ctx, cancel := context.WithCancel(t.Context())
	_, err := box.YandexRouting(ya.WithPollInterval(time.Hour), ya.WithAttemptHook(func(auth.Attempt) { cancel() })).WaitForSVRPResult(ctx, "t1")
	require.ErrorIs(t, err, context.Canceled)
}

func TestWaitForImport(t *testing.T) {
	for last, want := range map[string]error{
		`{"id":"j","status":"` + string(ya.ImportStatusSuccess) + `","result":{"routes":[{"id":1}]}}`: nil,
		`{"id":"j","status":"` + string(ya.ImportStatusError) + `","error":{"message":"No depot."}}`:  ya.ErrTaskFailed,
		`{"id":"j","status":"` + string(ya.ImportStatusError) + `"}`:                                  ya.ErrTaskFailed,
	} {
		box := sandbox.Start(t)
		box.Script(sandbox.YandexRouting, "GetImportJob", clienttest.Replies(`{"id":"j","status":"pending"}`, last)...)
		job, err := box.YandexRouting().WaitForImport(t.Context(), 1, "j")
		require.ErrorIs(t, err, want)
		if want == nil {
			assert.Len(t, job.Result.Routes, 1)
		}
	}
}

package main

import (
	"errors"
	"strings"
	"testing"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

// try runs one command against the sandbox, and returns what it printed.
func try(t *testing.T, box *sandbox.Server, args ...string) (string, error) {
	var out strings.Builder
	err := (&dispatcher{client: box.YandexRouting(), company: 7, out: &out}).run(t.Context(), args)
	return strings.TrimSpace(out.String()), err
}

func do(t *testing.T, box *sandbox.Server, args ...string) string {
	t.Helper()
	out, err := try(t, box, args...)
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

func TestADayIsPlannedImportedAndUpdated(t *testing.T) {
	box := sandbox.Start(t)
	do(t, box, "import", do(t, box, "plan", "day.json"))
	do(t, box, "import", do(t, box, "plan", "day.json")) // replaces the first plan
	do(t, box, "update", "A-2", "cancelled")

	const want = `van-1
  A-1 10:00-12:00 Tverskaya 7: new
  A-2 12:00-14:00 Arbat 10: cancelled
van-2
  A-3 10:00-18:00 Pokrovka 3: new`
	if got := do(t, box, "list", "2030-04-15"); got != want {
		t.Errorf("the day is\n%s\nwant\n%s", got, want)
	}
	if _, err := try(t, box, "update", "B-1", "cancelled"); err == nil {
		t.Error("an order that does not exist was updated")
	}
	for _, r := range box.Requests() {
		if r.FromSpec || len(r.Ignored) > 0 {
			t.Errorf("the sandbox did not simulate all of %s", r.Operation)
		}
	}
}

func TestAFailedPlanImportsNothing(t *testing.T) {
	box := sandbox.Start(t)
	task := do(t, box, "plan", "day.json")
	if err := box.Fail(t.Context(), sandbox.YandexRouting, task); err != nil {
		t.Fatal(err)
	}
	if _, err := try(t, box, "import", task); !errors.Is(err, yandexrouting.ErrTaskFailed) {
		t.Errorf("the import ended with %v", err)
	}
	if got := do(t, box, "list", "2030-04-15"); got != "" {
		t.Errorf("the day has routes:\n%s", got)
	}
}

func TestALostReplyDoesNotBillTwice(t *testing.T) {
	box := sandbox.Start(t)
	box.Inject(sandbox.YandexRouting, "AddMVRPTask", sandbox.LoseReply)
	if _, err := try(t, box, "plan", "day.json"); !errors.Is(err, auth.ErrOutcomeUnknown) {
		t.Errorf("planning ended with %v", err)
	}
	if n := len(box.Ledger()); n != 1 {
		t.Errorf("%d tasks were billed", n)
	}
}

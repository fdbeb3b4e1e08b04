package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/yandexrouting"
)

type dispatcher struct {
	client  *yandexrouting.Client
	company int64
	out     io.Writer
}

// plan prints the task's id and does not wait: a task is billed, so its id must outlive a wait that is cut short.
func (d *dispatcher) plan(ctx context.Context, file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	var task yandexrouting.MVRPTask
	if err := json.Unmarshal(data, &task); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	started, err := d.client.AddMVRPTask(ctx, nil, task)
	if errors.Is(err, auth.ErrOutcomeUnknown) {
		return fmt.Errorf("the task may have been started and billed, so look for it before you plan again: %w", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintln(d.out, started.ID)
	return nil
}

// importPlan can be run again with a new plan for the same day: couriers who have set off keep their routes.
func (d *dispatcher) importPlan(ctx context.Context, taskID string) error {
	done, err := d.client.WaitForMVRPResult(ctx, taskID)
	if err != nil {
		return fmt.Errorf("nothing was imported: %w", err)
	}
	// A plan that leaves orders out is no error to the API.
	if plan := done.Result; plan.SolverStatus != yandexrouting.SolverStatusSolved {
		return fmt.Errorf("nothing was imported: the plan is %s, with %d orders left out", plan.SolverStatus, len(plan.DroppedLocations))
	}
	job, err := d.client.ImportRoutes(ctx, d.company, &yandexrouting.ImportRoutesParams{
		VRPTaskID: taskID, ImportMode: new(yandexrouting.ImportModeReplaceNotStarted),
	})
	if err != nil {
		return err
	}
	if _, err := d.client.WaitForImport(ctx, d.company, job.ID); err != nil {
		return err
	}
	fmt.Fprintf(d.out, "imported %d routes\n", len(done.Result.Routes))
	return nil
}

func (d *dispatcher) list(ctx context.Context, date string) error {
	for route, err := range d.client.AllRoutes(ctx, d.company, &yandexrouting.ListRoutesParams{Date: &date}) {
		if err != nil {
			return err
		}
		fmt.Fprintln(d.out, route.Number)
		for order, err := range d.client.AllOrders(ctx, d.company, &yandexrouting.ListOrdersParams{RouteID: &route.ID}) {
			if err != nil {
				return err
			}
			fmt.Fprintf(d.out, "  %s %s %s: %s\n", order.Number, order.TimeInterval, order.Address, order.Status)
		}
	}
	return nil
}

// update takes the order's number, which is the id that its location had in the plan.
func (d *dispatcher) update(ctx context.Context, number string, status yandexrouting.OrderStatus) error {
	found, err := d.client.ListOrders(ctx, d.company, &yandexrouting.ListOrdersParams{Number: &number})
	if err != nil {
		return err
	}
	if len(found) != 1 || found[0].Number != number {
		return fmt.Errorf("there is no order %q", number)
	}
	order, err := d.client.UpdateOrder(ctx, d.company, found[0].ID, yandexrouting.OrderUpdate{Status: &status})
	if err != nil {
		return err
	}
	fmt.Fprintf(d.out, "%s is %s\n", order.Number, order.Status)
	return nil
}

package yandexrouting_test

import (
	"context"
	"fmt"
	"log"

	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

// A planning task and its result.
func Example() {
	ctx := context.Background()
	box, err := sandbox.New()
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	client := box.YandexRouting() // in production, yandexrouting.FromEnv()

	task, err := client.AddMVRPTask(ctx, nil, yandexrouting.MVRPTask{
		Depot:     &yandexrouting.PlanDepot{ID: yandexrouting.StringID("depot"), Point: yandexrouting.Point{Lat: 55.734, Lon: 37.588}},
		Vehicles:  []yandexrouting.Vehicle{{ID: yandexrouting.StringID("van")}},
		Locations: []yandexrouting.Location{{ID: yandexrouting.IntID(1), Point: yandexrouting.Point{Lat: 55.752, Lon: 37.617}}},
		Options:   yandexrouting.PlanOptions{TimeZone: yandexrouting.ZoneName("Europe/Moscow")},
	})
	if err != nil {
		log.Fatal(err)
	}
	done, err := client.WaitForMVRPResult(ctx, task.ID)
	if err != nil {
		log.Fatal(err)
	}
	for _, stop := range done.Result.Routes[0].Route {
		fmt.Println(stop.Node.Type, stop.Node.Value.ID)
	}
	// Output:
	// depot depot
	// location 1
	// depot depot
}

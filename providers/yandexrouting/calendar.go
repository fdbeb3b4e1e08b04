package yandexrouting

import (
	"encoding/json"
	"fmt"

	"github.com/countersign/countersign/auth"
)

// NewCalendarTask encodes the parts of a calendar task. Each employee is a JSON object, since only the name of its
// required working_days is established. The initial routes may be those of an earlier [CalendarResult].
func NewCalendarTask(options CalendarOptions, locations []CalendarLocation, employees []json.RawMessage, initial ...CalendarRoute) (CalendarTask, error) {
	var task CalendarTask
	var err error
	if task.Options, err = json.Marshal(options); err != nil {
		return CalendarTask{}, badPart("options", err)
	}
	if task.Locations, err = encodeEach("locations", locations); err != nil {
		return CalendarTask{}, err
	}
	if task.Employees, err = encodeEach("employees", employees); err != nil {
		return CalendarTask{}, err
	}
	if len(initial) > 0 {
		if task.InitialRoutes, err = encodeEach("initial_routes", initial); err != nil {
			return CalendarTask{}, err
		}
	}
	return task, nil
}

// encodeEach makes an array an item at a time, so that an error can say which is at fault.
func encodeEach[T any](name string, items []T) (json.RawMessage, error) {
	array := []byte("[")
	for i, item := range items {
		data, err := json.Marshal(item)
		if err != nil {
			return nil, badPart(fmt.Sprintf("%s[%d]", name, i), err)
		}
		if i > 0 {
			array = append(array, ',')
		}
		array = append(array, data...)
	}
	return append(array, ']'), nil
}

func badPart(place string, err error) error {
	return &auth.Error{Provider: provider.Scheme.Name, Operation: "NewCalendarTask", Kind: auth.ErrValidation, Err: fmt.Errorf("%s: %w", place, err)}
}

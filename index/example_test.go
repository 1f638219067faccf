package index_test

import (
	"fmt"
	"log"

	"github.com/kdelta-db/kdelta/index"
)

func ExampleClock() {
	clock := index.Clock{Unit: index.Second}
	delta, err := clock.ParseDelta("1.5h")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(delta, "ticks are", clock.HumanDelta(delta))

	week, err := clock.ParseInterval("2004-05-01", "2004-05-07", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(clock.HumanTime(week.From), "to", clock.HumanTime(week.To))
	// Output:
	// 5400 ticks are 1h30m
	// 2004-05-01 00:00:00 to 2004-05-07 23:59:59
}

func ExampleIncidence() {
	edges := []index.Edge{{U: 1, V: 2, T: 15}, {U: 3, V: 1, T: 5}, {U: 2, V: 3, T: 10}, {U: 1, V: 4, T: 16}, {U: 1, V: 4, T: 4}}
	fmt.Println(index.NewIncidence(edges).Window(1, 10, 5))
	// Output: [1 0]
}

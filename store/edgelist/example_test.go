package edgelist_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kdelta-db/kdelta/store/edgelist"
)

func Example() {
	const file = `Sent;From;To;Subject
03/04/2021 09:30;ann;bob;Lunch
13/04/2021 17:05;bob;"Roe; J";Re: Lunch
`
	reader := edgelist.Files([]string{"-"}, edgelist.Options{
		Stdin: strings.NewReader(file),
		Keep:  []string{"subject"},
		Zone:  "+02:00",
		Note:  func(note string) { fmt.Println(note) },
	})
	preview, err := reader.Preview(context.Background(), edgelist.PreviewOptions{Rows: 10})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range preview.Rows {
		fmt.Printf("%q %q %s %q\n", row.Source, row.Target, preview.Clock.FormatTime(row.Time), row.Kept)
	}
	// Output:
	// standard input: fields are separated by semicolons; source is "From", target is "To", time is "Sent"
	// standard input: dates have the day first, as "13/04/2021 17:05" shows
	// "ann" "bob" 2021-04-03T07:30:00Z ["Lunch"]
	// "bob" "Roe; J" 2021-04-13T15:05:00Z ["Re: Lunch"]
}

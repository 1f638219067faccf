// Peers does with DuckDB and igraph the parts of kdelta's job that they can do, for the benchmark. It is a module of
// its own, so that kdelta depends on neither. It prints rows as kdelta does, and the seconds of the work to standard error.
//
//	peers load DB FILE        load "u v t" lines into a new DuckDB file
//	peers filter DB CONDITION the edges that meet an SQL condition
//	peers cores DB CONDITION  the static core numbers of those edges, by igraph; fetching them is not timed
package main

import (
	"database/sql"
	"fmt"
	"log"
	"os"
	"time"

	_ "github.com/duckdb/duckdb-go/v2"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: peers load|filter|cores DB FILE|CONDITION")
	}
	job, path, arg := os.Args[1], os.Args[2], os.Args[3]
	source := path + "?access_mode=read_only"
	if job == "load" {
		source = path
		check(os.RemoveAll(path))
	}
	start := time.Now()
	db, err := sql.Open("duckdb", source)
	check(err)
	switch job {
	case "load":
		_, err = db.Exec(`CREATE TABLE edges AS FROM read_csv(?, delim = ' ', header = false,
			columns = {u: 'UINTEGER', v: 'UINTEGER', t: 'BIGINT'})`, arg)
	case "filter":
		_, err = db.Exec(`COPY (SELECT u AS source, v AS target, t AS time FROM edges WHERE ` + arg + `)
			TO '/dev/stdout' (FORMAT csv, USE_TMP_FILE false)`)
	case "cores":
		ends := fetch(db, arg)
		start = time.Now()
		printCores(ends)
	default:
		log.Fatalf("there is no job %q", job)
	}
	check(err)
	check(db.Close())
	fmt.Fprintln(os.Stderr, "seconds", time.Since(start).Seconds())
}

// fetch returns the two ends of each edge that meets a condition.
func fetch(db *sql.DB, condition string) (ends []int64) {
	rows, err := db.Query("SELECT u, v FROM edges WHERE " + condition)
	check(err)
	for rows.Next() {
		var u, v int64
		check(rows.Scan(&u, &v))
		ends = append(ends, u, v)
	}
	check(rows.Err())
	return ends
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

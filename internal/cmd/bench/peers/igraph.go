package main

/*
#cgo pkg-config: igraph
#include <igraph.h>

// igraph's own handler ends the process on any error.
static void coreness(igraph_integer_t *ends, igraph_integer_t count, igraph_integer_t nodes, igraph_integer_t *into) {
	igraph_t graph;
	igraph_vector_int_t edges, cores;
	igraph_vector_int_init(&cores, nodes);
	igraph_create(&graph, igraph_vector_int_view(&edges, ends, count), nodes, IGRAPH_UNDIRECTED);
	igraph_simplify(&graph, true, true, NULL);
	igraph_coreness(&graph, &cores, IGRAPH_ALL);
	igraph_vector_int_copy_to(&cores, into);
	igraph_vector_int_destroy(&cores);
	igraph_destroy(&graph);
}
*/
import "C"

import (
	"bufio"
	"fmt"
	"os"
	"slices"
)

// printCores prints the core number of each node in the simple graph of some edges.
func printCores(ends []int64) {
	cores := make([]int64, slices.Max(ends)+1)
	C.coreness((*C.igraph_integer_t)(&ends[0]), C.igraph_integer_t(len(ends)), C.igraph_integer_t(len(cores)), (*C.igraph_integer_t)(&cores[0]))
	w := bufio.NewWriter(os.Stdout)
	fmt.Fprintln(w, "node,k")
	for node, k := range cores {
		if k > 0 {
			fmt.Fprintf(w, "%d,%d\n", node, k)
		}
	}
	check(w.Flush())
}

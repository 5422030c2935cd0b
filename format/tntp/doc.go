// Package tntp reads road networks, trip tables and link flows in the format of
// the Transportation Networks for Research collection.
//
// A problem is two files: [ReadNetworkWithNotes] reads the one named *_net.tntp, and
// [ReadTripsInto] the one named *_trips.tntp. Errors give the line.
package tntp

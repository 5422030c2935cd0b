// Package gambit reads games from the files of the Gambit project: tables (.nfg) and
// trees (.efg). Errors give the line.
//
// [ReadNormalForm] and [ReadExtensiveForm] read any game. [ReadNFG] and [ReadEFG] read
// constant-sum games of two players into the models that bound a game's value, with
// the first player's payoffs as the file gives them. They refuse others with the reason.
package gambit

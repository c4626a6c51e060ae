% Which games were possible with the cubes in the bag, and how few cubes would have done?
:- initialization(main, main).

limit(red, 12).
limit(green, 13).
limit(blue, 14).

games(File, Games) :-
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", " \r", Lines0),
    exclude(==(""), Lines0, Lines),
    maplist(game, Lines, Games).

game(Line, game(Id, Draws)) :-
    split_string(Line, ":", " ", [Head, Body]),
    string_concat("Game ", IdText, Head),
    number_string(Id, IdText),
    split_string(Body, ";,", " ", Parts),
    maplist(draw, Parts, Draws).

draw(Text, Colour-Count) :-
    split_string(Text, " ", "", [CountText, ColourText]),
    number_codes(Count, CountText),
    atom_string(Colour, ColourText).

possible(game(_, Draws)) :-
    forall(member(Colour-Count, Draws), ( limit(Colour, Max), Count =< Max )).

power(game(_, Draws), Power) :-
    keysort(Draws, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Counts),
    maplist(max_list, Counts, Fewest),
    foldl([X, A0, A]>>(A is A0 * X), Fewest, 1, Power).

main :-
    games('input.txt', Games),
    partition(possible, Games, Good, Bad),
    aggregate_all(sum(Id), member(game(Id, _), Good), Sum),
    length(Bad, Impossible),
    format("Part 1: ~d (~d impossible)~n", [Sum, Impossible]),
    map_list_to_pairs(power, Games, Powers),
    pairs_keys(Powers, Keys),
    sumlist(Keys, Total),
    max_member(Most-game(Which, _), Powers),
    format("Part 2: ~D, of which ~D in game ~w~n", [Total, Most, Which]).

% Prints a month, and the times of a meeting in several cities.
:- use_module(library(date)).
:- initialization(main, main).

city('San Francisco', 28800).
city('London', 0).
city('Delhi', -19800).

midnight(Y, M, D, Stamp) :- date_time_stamp(date(Y, M, D, 0, 0, 0, 0, -, -), Stamp).

days_in_month(Y, M, Days) :-
    Next is M + 1,
    midnight(Y, Next, 0, Stamp),
    stamp_date_time(Stamp, Date, 'UTC'),
    date_time_value(day, Date, Days).

month(Y, M) :-
    format_time(string(Title), '%B %Y', date(Y, M, 1)),
    format("~t~s~t~21|~n Mo Tu We Th Fr Sa Su~n", [Title]),
    day_of_the_week(date(Y, M, 1), First),
    tab(3 * (First - 1)),
    days_in_month(Y, M, Days),
    forall(between(1, Days, D),
           ( format("~|~t~d~3+", [D]),
             ( ( D =:= Days ; day_of_the_week(date(Y, M, D), 7) ) -> nl ; true ) )).

meeting(Text) :-
    parse_time(Text, Format, Stamp), !,
    format("~w (~w)~n", [Text, Format]),
    forall(city(City, Offset),
           ( stamp_date_time(Stamp, Date, Offset),
             format("  ~w~t~17|", [City]),
             format_time(current_output, '%a %e %b, %l:%M %p (%:z), week %V%n', Date) )),
    midnight(2025, 1, 1, NewYear),
    Minutes is round((NewYear - Stamp) / 60),
    divmod(Minutes, 1440, Days, Rest),
    format("  ~d days and ~1f hours before 2025~n", [Days, Rest / 60]).
meeting(Text) :- format("~q is no date~n", [Text]).

main :-
    month(2024, 2),
    maplist(meeting, ['2024-02-29T20:30:00+01:00', 'Mon, 30 Dec 2024 02:00:00 GMT', tomorrow]).

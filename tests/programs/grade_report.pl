% A report on exam results, laid out in columns.

:- discontiguous student/2, result/3.

student(s1, 'Anna Berg').
result(s1, logic, 91).
result(s1, algebra, 78).
result(s1, compilers, 84).
student(s2, 'Omar Haddad').
result(s2, logic, 67).
result(s2, algebra, 88).
student(s3, 'Li Wei').
result(s3, logic, 45).
result(s3, algebra, 52).
result(s3, compilers, 71).
student(s4, 'Sam O\'Neil').
student(s5, 'Eva Novak').
result(s5, logic, 85).
result(s5, compilers, 70).

average(Numbers, Average) :-
    sum_list(Numbers, Sum),
    length(Numbers, Count),
    Average is Sum / Count.

grade(Average, Grade) :-
    member(Least-Grade, [80-'A', 70-'B', 60-'C', 0-'F']),
    Average >= Least, !.

better(Order, row(Name1, _, Avg1), row(Name2, _, Avg2)) :-
    (   Avg1 > Avg2 -> Order = (<)
    ;   Avg1 < Avg2 -> Order = (>)
    ;   compare(Order, Name1, Name2)
    ).

student_row(row(Name, Count, Average)) :-
    student(Id, Name),
    bagof(Points, Course^result(Id, Course, Points), All),
    length(All, Count),
    average(All, Average).

rule :- format("~`-t~40|~n").

print_row(row(Name, Count, Average), Rank, Next) :-
    grade(Average, Grade),
    format("~d. ~w~t~18|~t~d~6+~t~2f~9+~t~a~7+~n", [Rank, Name, Count, Average, Grade]),
    Next is Rank + 1.

print_course(Course, Points) :-
    min_list(Points, Min),
    max_list(Points, Max),
    average(Points, Average),
    Stars is round(Average / 10),
    upcase_atom(Course, Title),
    format("~w ~`.t~14| ~d to ~d  ~*c~n", [Title, Min, Max, Stars, 0'*]).

main :-
    format("~t~w~t~40|~n", ['Winter term']),
    rule,
    format("~w~t~18|~t~w~6+~t~w~9+~t~w~7+~n", ['Name', 'Exams', 'Average', 'Grade']),
    findall(Row, student_row(Row), Rows),
    predsort(better, Rows, Ranked),
    foldl(print_row, Ranked, 1, _),
    rule,
    forall(bagof(P, Id^result(Id, Course, P), Points), print_course(Course, Points)),
    forall((student(Id, Name), \+ result(Id, _, _)), format("No results for ~q~n", [Name])).

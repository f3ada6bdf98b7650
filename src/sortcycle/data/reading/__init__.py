"""The reader of users' files. `reader.py` runs its four stages, each of which has a folder:

    opening       a file of any format  ->  sheets of cells
    finding       sheets                ->  tables, each with its header and its dates
    selecting     tables                ->  the rows and the column of one series
    interpreting  those cells           ->  annual levels, and what was assumed

The modules beside them say what a single cell means: a date, a number, a name or an agency's code.
"""
